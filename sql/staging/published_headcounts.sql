-- A row per country of one indicator: its value nearest to $year, or else its latest.
WITH published AS (
    SELECT location, year, value, min(value) OVER () AS lowest, max(value) OVER () AS highest
    FROM staging.indicators
    WHERE sex = 'both' AND value IS NOT NULL
)

SELECT DISTINCT ON (location) *
FROM published
WHERE location NOT IN (SELECT location FROM staging.locations WHERE is_aggregate)
ORDER BY location, abs(year - coalesce($year, 9999)) NULLS LAST, year
