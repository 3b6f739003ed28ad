-- A row per row of marts.pfle and scenario.
SELECT * FROM staging.pfle_counterfactuals
