-- A row per analysis, source, poverty line, basis, sex and country.
SELECT * FROM staging.pfle_ranks
