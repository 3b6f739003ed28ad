-- A row per wanted year and location of the `known` values: the mean of the $years_before years
-- before that year, or the year's own value when that is 0. A value with no year holds for
-- all, and gives way to dated ones.
SELECT
    indicator,
    years.year,
    location,
    coalesce(avg(value) FILTER (known.year IS NOT NULL), avg(value)) AS value,
    count(known.year) BETWEEN 1 AND $years_before - 1 AS is_partial
FROM known
CROSS JOIN (SELECT DISTINCT year FROM wanted) AS years
WHERE
    known.year IS NULL
    OR known.year BETWEEN years.year - $years_before AND years.year - sign($years_before)
GROUP BY ALL
