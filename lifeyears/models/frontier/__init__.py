"""Avoidable mortality: the `[frontier]` and `[regression]` blocks."""
