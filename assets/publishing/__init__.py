"""Checked marts as the database and the report. It knows no Dagster."""
