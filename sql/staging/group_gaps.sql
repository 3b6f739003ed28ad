-- A row per row of staging.group_cells, in order of its key, with what is needed to fill its gaps.
SELECT
    *,
    coalesce(max(population) OVER lives = 0, false) AS is_uninhabited,
    max(age_start) OVER lives AS last_age,
    max(age_start) FILTER (death_rate > 0) OVER lives AS last_age_with_deaths,
    sum(death_rate * population) OVER band / nullif(sum(population) OVER band, 0) AS stratum_rate
FROM staging.group_cells
WINDOW lives AS (PARTITION BY stratum, labels), band AS (PARTITION BY stratum, age_start)
ORDER BY stratum, labels, age_start
