"""Files in, common schemas out. `files` opens any table; `layouts` lists what one can be."""
