-- A row per analysis, year, location, sex, measure and statistic.
SELECT * FROM staging.realization
