-- A row per analysis, source, poverty line, basis, sex, indicator and country.
SELECT * FROM staging.pfle_rank_differences
