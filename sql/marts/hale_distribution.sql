-- A row per analysis, stratum, distribution and subgroup.
SELECT * FROM staging.hale_distribution
