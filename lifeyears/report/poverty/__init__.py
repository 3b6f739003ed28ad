"""The section on poverty-free life."""
