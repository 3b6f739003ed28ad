-- A row for each frontier, sex and place: the change in its life expectancy, and the four parts.
WITH poorest AS (
    SELECT analysis, location, bool_or(is_poorest) AS is_poorest
    FROM marts.life_expectancy_change
    JOIN marts.frontier_places USING (analysis, location)
    WHERE year IN (from_year, to_year)
    GROUP BY ALL
)

SELECT
    analysis AS frontier,
    sex,
    place,
    from_year || ' to ' || to_year AS period,
    change,
    technology,
    resources,
    performance,
    remainder,
    CASE
        WHEN technology IS NULL THEN 'Beyond the frontier’s reach'
        WHEN is_poorest THEN 'Its own frontier'
        WHEN is_extended THEN 'Frontier extended'
    END AS caution
FROM marts.life_expectancy_change
JOIN poorest USING (analysis, location)
JOIN places USING (location)
ORDER BY ALL
