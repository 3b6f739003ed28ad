-- A row per analysis, year, area, sex, measure and statistic.
SELECT * FROM staging.pooled_realization
