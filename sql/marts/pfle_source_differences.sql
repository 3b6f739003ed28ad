-- A row per analysis, survey, pair of life-table sources, poverty line, sex and age.
SELECT * FROM staging.pfle_source_differences
