-- A row for each group of each distribution, at every age.
SELECT
    analysis, distribution, area, sex, year, subgroup, age_start, estimate, lower, upper,
    life_expectancy
FROM marts.hale
JOIN areas USING (analysis, stratum)
ORDER BY ALL
