"""Measures of the lengths of life within a table."""
