-- A row for each group in each distribution: its HALE at the first age.
SELECT
    analysis, distribution, stratum AS area, sex, year, subgroup, age_start, life_expectancy, estimate, lower, upper
FROM marts.hale
QUALIFY age_start = min(age_start) OVER (PARTITION BY analysis, stratum)
ORDER BY ALL
