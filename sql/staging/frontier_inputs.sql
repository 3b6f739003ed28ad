-- A row per indicator, life-table year and location: the mean of the $years_before years before
-- that year, or the year's own value when that is 0. A value with no year holds for every year.
WITH wanted AS (
    SELECT DISTINCT year FROM staging.life_tables
)

SELECT
    indicator,
    wanted.year,
    location,
    avg(value) AS value,
    nullif(count(known.year), 0) AS years_found
FROM staging.indicators AS known
CROSS JOIN wanted
WHERE
    sex = 'both'
    AND (
        known.year IS NULL
        OR known.year BETWEEN wanted.year - $years_before AND wanted.year - sign($years_before)
    )
GROUP BY ALL
