-- A row per regression block, year, measure, statistic and term.
SELECT * FROM staging.regression
