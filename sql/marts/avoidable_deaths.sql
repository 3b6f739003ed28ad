-- A row per analysis, year, location, sex and age interval.
SELECT * FROM staging.avoidable_deaths
