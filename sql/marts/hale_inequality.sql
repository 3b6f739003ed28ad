-- A row per analysis, stratum, distribution, measure and aversion.
SELECT * FROM staging.hale_inequality
