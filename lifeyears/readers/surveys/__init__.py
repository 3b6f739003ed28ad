"""A survey's files as `People`: its rows, checked, with their design."""
