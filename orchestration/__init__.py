"""Dagster's definitions for a project, and the command line that runs them."""
