-- A row per survey and poverty line.
SELECT * FROM staging.poverty_rates WHERE age_start IS NULL
