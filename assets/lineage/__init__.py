"""Steps and publishing as Dagster's assets, with what the lineage page shows of them."""
