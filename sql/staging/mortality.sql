-- A row per location, year, sex, draw and age, from files that may each hold some of the columns.
-- Of two values the one with the lower `position` is kept. Beside each column, `differing_…` is
-- NULL where it had one value, 0 where that was repeated, and 1 where two differ.
WITH cells AS (
    SELECT
        location::VARCHAR AS location,
        year,
        sex::VARCHAR AS sex,
        draw::VARCHAR AS draw,
        * EXCLUDE (location, year, sex, draw)
    FROM file_rows
),

merged AS (
    SELECT
        location,
        year,
        sex,
        draw,
        age_start,
        arg_min(COLUMNS(* EXCLUDE (location, year, sex, draw, age_start, position)), position),
        CASE
            WHEN count(COLUMNS(* EXCLUDE (location, year, sex, draw, age_start, position))) > 1
            THEN (
                min(COLUMNS(* EXCLUDE (location, year, sex, draw, age_start, position)))
                < max(COLUMNS(* EXCLUDE (location, year, sex, draw, age_start, position)))
            )::TINYINT
        END AS 'differing_\0'
    FROM cells
    GROUP BY ALL
)

SELECT *
FROM merged
-- Draws are paired by position, so draw_2 must come before draw_10.
ORDER BY location, year, sex, length(draw) NULLS FIRST, draw, age_start
