"""Policies judged on the distribution of health, and the QALY shortfall of patients."""
