-- A row per analysis, survey, location, year, life-table source, poverty line and sex.
SELECT
    analysis,
    survey,
    location,
    year,
    source,
    poverty_line,
    sex,
    name,
    basis,
    life_expectancy,
    estimate AS pfle,
    lower,
    upper,
    life_expectancy - estimate AS years_in_poverty
FROM marts.pfle
JOIN marts.locations USING (location)
WHERE age_start = 0
ORDER BY analysis, survey, location, year, source, poverty_line, sex
