-- A row for each survey with answers on health: its years at birth in each of the four states.
WITH states AS (
    SELECT *, state = 'healthy_not_poor' AS is_free_of_both
    FROM marts.pfle_health
    JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
    WHERE age_start = 0
)

SELECT
    analysis,
    poverty_line,
    source,
    sex,
    label,
    recency,
    max(life_expectancy) AS life_expectancy,
    max(estimate) FILTER (is_free_of_both) AS estimate,
    max(lower) FILTER (is_free_of_both) AS lower,
    max(upper) FILTER (is_free_of_both) AS upper,
    max(if_independent) FILTER (is_free_of_both) AS if_independent,
    max(estimate) FILTER (state = 'unhealthy_not_poor') AS ill,
    max(estimate) FILTER (state = 'healthy_poor') AS poor,
    max(estimate) FILTER (state = 'unhealthy_poor') AS poor_and_ill,
    max(if_independent) FILTER (state = 'unhealthy_poor') AS poor_and_ill_if_independent
FROM states
GROUP BY ALL
ORDER BY ALL
