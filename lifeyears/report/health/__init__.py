"""The section on healthy life."""
