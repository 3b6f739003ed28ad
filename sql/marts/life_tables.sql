-- A row per source, location, year, sex and age interval.
SELECT
    source,
    location,
    year,
    sex,
    age_start,
    age_end,
    death_rate,
    death_probability,
    survivors,
    person_years,
    life_expectancy,
    life_expectancy_lower,
    life_expectancy_upper
FROM staging.life_tables
LEFT JOIN staging.expectancy_intervals USING (source, location, year, sex, age_start)
