"""The analyses on tables: each takes data frames, calls `methods`, and returns data frames."""
