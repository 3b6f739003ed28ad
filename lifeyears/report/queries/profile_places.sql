-- A row for each place that is no aggregate, with its groups and its peers: the five next poorer
-- and the five next richer, by the first input of the first frontier in its latest year.
WITH resources AS (
    SELECT location, indicator, value
    FROM marts.frontier_inputs
    QUALIFY rank() OVER (ORDER BY analysis, year DESC, indicator) = 1
),

neighbours AS (
    SELECT
        location,
        indicator,
        list(location) OVER (
            ORDER BY value, location ROWS BETWEEN 5 PRECEDING AND 5 FOLLOWING EXCLUDE CURRENT ROW
        ) AS peers
    FROM resources
)

SELECT location, place, region, income_group, indicator, peers
FROM places
JOIN marts.locations USING (location, is_aggregate)
LEFT JOIN neighbours USING (location)
WHERE NOT is_aggregate
