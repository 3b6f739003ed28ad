-- A row per analysis, survey, life-table source, poverty line, age and measure.
SELECT * FROM staging.pfle_sex_gaps
