-- A row per location, year of $years (any, if that is NULL), sex and age interval, in that order.
SELECT location, year, sex, age_start, death_probability, years_lived
FROM staging.life_tables
WHERE coalesce(list_contains($years::BIGINT[], year), true)
ORDER BY location, year, sex, age_start
