-- A row per analysis, year, sex, measure and statistic, and one for each input.
WITH by_place AS (
    SELECT analysis, year, sex, measure, statistic, estimate FROM marts.realization
    UNION ALL
    SELECT analysis, year, 'both', indicator, 'input', value FROM marts.frontier_inputs
),

across_places AS (
    SELECT
        * EXCLUDE (estimate),
        count(estimate) AS places,
        avg(estimate) AS mean,
        stddev_samp(estimate) AS standard_deviation,
        stddev_samp(estimate) / nullif(avg(estimate), 0) AS coefficient_of_variation,
        min(estimate) AS minimum,
        max(estimate) AS maximum
    FROM by_place
    GROUP BY ALL
)

SELECT * EXCLUDE (estimate)
FROM across_places
LEFT JOIN staging.average_bounds USING (analysis, year, sex, measure, statistic)
