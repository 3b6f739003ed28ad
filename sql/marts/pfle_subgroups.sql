-- A row per analysis, survey, life-table source, poverty line, subgroup, sex and age.
SELECT * FROM staging.pfle_subgroups
