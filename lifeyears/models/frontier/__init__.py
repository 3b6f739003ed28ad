"""Avoidable mortality: the `[frontier]`, `[regression]` and `[gaps]` blocks."""
