"""Any file as a `Table`: encodings, separators, workbooks, archives and reshaping."""
