"""Poverty and poverty-free life expectancy: the `[surveys]` and `[pfle]` blocks."""
