-- A row per analysis, year, location, sex and age interval. All die in the open interval, where
-- efficiency is therefore undefined.
SELECT
    *,
    (1 - death_probability) / nullif(1 - local_frontier, 0) AS efficiency,
    global_frontier = 0 AS is_set_by_zero
FROM staging.mortality_frontier
