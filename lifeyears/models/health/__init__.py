"""Health-adjusted life expectancy: the `[hrql]` and `[hale]` blocks."""
