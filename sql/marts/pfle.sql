-- A row per analysis, survey, life-table source, poverty line, sex and age.
SELECT * FROM staging.pfle
