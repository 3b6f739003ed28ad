-- A row per survey and poverty line.
SELECT * FROM staging.poverty_headcount
