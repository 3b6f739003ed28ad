-- A row per year of $years, sex, location and age interval, in that order: its two frontiers.
SELECT year, local_frontier, global_frontier
FROM staging.mortality_frontier
WHERE list_contains($years::BIGINT[], year)
ORDER BY year, sex, location, age_start
