-- A row per source, sex and age for each location and year of `wanted`.
-- The table is that of the nearest year: the earlier on a tie.
WITH nearest AS (
    SELECT DISTINCT ON (source, location, wanted_year) source, location, wanted_year, year
    FROM (SELECT DISTINCT source, location, year FROM staging.life_tables)
    JOIN wanted USING (location)
    ORDER BY abs(year - wanted_year), year
)

SELECT *
FROM staging.life_tables
JOIN nearest USING (source, location, year)
WHERE location BETWEEN $first_location AND $last_location
ORDER BY source, location, wanted_year, sex, age_start
