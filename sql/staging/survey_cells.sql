-- A row per sampling unit, poverty line, sex and age band, from `people` and `poverty_lines`.
WITH households AS (
    SELECT household, count(*) AS members
    FROM people
    WHERE $is_per_household
    GROUP BY household
),

units AS (
    SELECT
        stratum,
        psu,
        dense_rank() OVER (ORDER BY stratum) - 1 AS stratum_number,
        row_number() OVER (ORDER BY stratum, psu) - 1 AS psu_number
    FROM (SELECT DISTINCT stratum, psu FROM people WHERE stratum IS NOT NULL AND psu IS NOT NULL)
),

judged AS (
    SELECT
        stratum,
        psu,
        poverty_line,
        sex,
        least(floor(age / 5) * 5, 80) AS age_start,
        weight,
        welfare / coalesce(members, 1) AS per_head,
        CASE kind
            WHEN 'national' THEN coalesce(poor = 1, per_head < national_line)
            ELSE per_head < amount
        END AS is_poor
    FROM people
    LEFT JOIN households USING (household)
    CROSS JOIN poverty_lines
    WHERE age IS NOT NULL AND sex IS NOT NULL AND weight IS NOT NULL
),

cells AS (
    SELECT
        stratum,
        psu,
        poverty_line,
        sex,
        age_start,
        sum(weight) AS weight,
        sum(weight * is_poor::INTEGER) AS poor,
        count(*) AS sample_size
    FROM judged
    WHERE is_poor IS NOT NULL
    GROUP BY ALL
)

-- A unit whose people are all left out stays in the design.
SELECT
    $survey AS survey,
    stratum_number AS stratum,
    psu_number AS psu,
    poverty_line,
    sex,
    age_start,
    coalesce(weight, 0) AS weight,
    coalesce(poor, 0) AS poor,
    coalesce(sample_size, 0) AS sample_size
FROM units
LEFT JOIN cells USING (stratum, psu)
