-- A row per row of marts.pfle and weighting.
SELECT * FROM staging.pfle_adjusted
