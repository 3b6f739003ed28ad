-- A row per analysis, source, poverty line, basis, sex, group of countries, weighting and measure.
SELECT * FROM staging.pfle_averages
