"""Steps, their stored tables, and the hashes that say which are current. It knows no Dagster."""
