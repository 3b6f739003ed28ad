-- A row per source, location, year, sex and age interval.
SELECT
    source,
    location,
    year,
    sex,
    age_start,
    lead(age_start) OVER (PARTITION BY source, location, year, sex ORDER BY age_start) AS age_end,
    death_rate,
    death_probability,
    survivors,
    person_years,
    life_expectancy
FROM staging.life_tables
