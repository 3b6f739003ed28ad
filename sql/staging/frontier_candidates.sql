-- A row per year and location with a life table: its sexes, whether it can be drawn, and the
-- person-years that its counts hold.
SELECT
    year,
    location,
    bool_or(sex = 'female') AS has_female,
    bool_or(sex = 'male') AS has_male,
    count(deaths) + count(bounded) > 0 OR bool_or(has_draws) AS is_uncertain,
    sum(population) FILTER (sex <> 'both') AS population
FROM staging.life_tables
GROUP BY ALL
