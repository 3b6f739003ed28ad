"""Files in, common schemas out. A module here reads one kind of block, through the subfolders."""
