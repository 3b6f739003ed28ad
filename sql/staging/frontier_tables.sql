-- A row per year of $years, sex, location in the sample and age interval, in that order.
SELECT year, sex, location, age_start, death_probability, years_lived
FROM staging.life_tables
SEMI JOIN staging.frontier_sample USING (year, location)
WHERE sex <> 'both' AND list_contains($years::BIGINT[], year)
ORDER BY year, sex, location, age_start
