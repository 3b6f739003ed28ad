-- A row for each group of each distribution: its HALE at the first age.
SELECT
    analysis,
    distribution,
    area,
    sex,
    year,
    position,
    subgroup,
    age_start,
    population_share,
    life_expectancy,
    estimate,
    lower,
    upper
FROM marts.hale_distribution
JOIN areas USING (analysis, stratum)
ORDER BY ALL
