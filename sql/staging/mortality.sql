-- A row per location, year, sex, draw and age, from files that may each hold some of the columns.
WITH merged AS (
    SELECT
        location,
        year,
        sex,
        draw::VARCHAR AS draw,
        age_start,
        min(COLUMNS(* EXCLUDE (location, year, sex, draw, age_start))),
        CASE
            WHEN min(age_end) < max(age_end) THEN 'the band''s end, so that ages overlap'
            WHEN min(death_rate) < max(death_rate) THEN 'death_rate'
            WHEN min(death_probability) < max(death_probability) THEN 'death_probability'
            WHEN min(survivors) < max(survivors) THEN 'survivors'
            WHEN min(person_years) < max(person_years) THEN 'person_years'
            WHEN min(years_lived) < max(years_lived) THEN 'years_lived'
            WHEN min(life_expectancy) < max(life_expectancy) THEN 'life_expectancy'
            WHEN min(deaths) < max(deaths) THEN 'deaths'
            WHEN min(population) < max(population) THEN 'population'
            WHEN min(lower) < max(lower) OR min(upper) < max(upper) THEN 'the bounds'
        END AS conflict
    FROM file_rows
    GROUP BY ALL
)

SELECT *
FROM merged
-- Draws are paired by position, so draw_2 must come before draw_10.
ORDER BY location, year, sex, length(draw) NULLS FIRST, draw, age_start
