-- A row per analysis, stratum, distribution, pair of subgroups, age and component.
SELECT * FROM staging.hale_decomposition
