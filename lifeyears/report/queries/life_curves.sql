-- A row for each source, place, sex, age and year, for up to five years from the first to the last.
-- With many places there are fewer years, and only every fifth single age.
WITH shown AS (
    SELECT
        source,
        location,
        place,
        sex,
        year,
        row_number() OVER (PARTITION BY source, location, sex ORDER BY year) - 1 AS position,
        count(*) OVER (PARTITION BY source, location, sex) - 1 AS last,
        (SELECT count(DISTINCT (source, location, sex)) FROM life_spans WHERE is_shown) AS series
    FROM life_spans
    WHERE is_shown
),

chosen AS (
    SELECT *, CASE WHEN series <= 300 THEN 4 WHEN series <= 900 THEN 2 ELSE 1 END AS steps
    FROM shown
    -- The position is one of those nearest to 0, 1/steps, 2/steps and so on of the last.
    WHERE last = 0 OR position = round(last * round(position * steps / last) / steps)
)

SELECT
    source AS analysis,
    place,
    sex,
    year,
    age_start,
    round(survivors / 100000, 3) AS alive,
    nullif(format('{:.2e}', 1000 * death_rate)::DOUBLE, 0) AS rate
FROM marts.life_tables
JOIN chosen USING (source, location, sex, year)
WHERE series <= 100 OR age_start % 5 = 0 OR age_start = 1 OR age_end IS DISTINCT FROM age_start + 1
ORDER BY ALL
