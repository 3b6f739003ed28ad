-- A row per wanted year and location: its population in that year, or else in the nearest (the
-- earlier on a tie). An indicator that is only by sex has its two sexes added.
WITH totals AS (
    SELECT
        location,
        year,
        coalesce(
            max(value) FILTER (sex = 'both'),
            max(value) FILTER (sex = 'female') + max(value) FILTER (sex = 'male')
        ) AS population
    FROM staging.indicators
    GROUP BY ALL
)

SELECT
    wanted.year,
    location,
    arg_min(population, (coalesce(abs(totals.year - wanted.year), 0), totals.year)) AS population,
    min(coalesce(abs(totals.year - wanted.year), 0)) AS years_away
FROM wanted
JOIN totals USING (location)
WHERE population > 0
GROUP BY ALL
