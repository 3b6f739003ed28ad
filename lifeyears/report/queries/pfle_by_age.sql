-- A row for each poverty-free life expectancy, at every age.
SELECT
    analysis, method, poverty_line, source, sex, label AS survey, place, recency, age_start,
    estimate, lower, upper, years_in_poverty, life_expectancy
FROM marts.pfle
JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
ORDER BY ALL
