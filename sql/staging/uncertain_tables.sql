-- A row per location, year, sex and age, where a table of that place and year can be drawn.
FROM staging.life_tables
SEMI JOIN (
    SELECT DISTINCT location, year
    FROM staging.life_tables
    WHERE deaths IS NOT NULL OR bounded IS NOT NULL OR probability_draws IS NOT NULL
) USING (location, year)
ORDER BY location, year, sex, age_start
