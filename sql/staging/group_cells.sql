-- A row per stratum, distribution, subgroup and age. Deaths and population add up, and quality of
-- life is weighted by population. With no quality of life, every year counts in full.
SELECT
    $analysis AS analysis,
    stratum,
    distribution,
    subgroup,
    age_start,
    position,
    is_ordered,
    max(age_end) FILTER (isfinite(age_end)) AS age_end,
    sum(population) AS population,
    CASE
        WHEN sum(population) > 0 THEN sum(coalesce(deaths, death_rate * population)) / sum(population)
        ELSE coalesce(avg(death_rate), 0)
    END AS death_rate,
    coalesce(sum(hrql * population) / nullif(sum(population), 0), avg(hrql), 1) AS hrql
FROM group_rows
GROUP BY ALL
