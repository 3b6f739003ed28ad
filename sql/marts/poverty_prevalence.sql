-- A row per survey, poverty line, sex and five-year age band.
SELECT * FROM staging.poverty_prevalence
