-- A row per analysis, year, group of places, sex, measure and statistic.
SELECT * FROM staging.pooled_realization
