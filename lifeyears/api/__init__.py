"""The Python interface: a project's own steps, on data frames. Only `run` loads Dagster."""
