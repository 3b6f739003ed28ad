-- A row per analysis, source, poverty line, basis, sex, indicator and method.
SELECT * FROM staging.pfle_correlations
