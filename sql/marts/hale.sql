-- A row per analysis, stratum, distribution, subgroup and age.
SELECT * FROM staging.hale
