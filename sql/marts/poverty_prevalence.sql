-- A row per survey, poverty line, sex and age band.
SELECT * FROM staging.poverty_rates WHERE age_start IS NOT NULL
