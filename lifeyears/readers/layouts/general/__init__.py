"""The reader of life tables and indicators that are in no publisher's own layout."""
