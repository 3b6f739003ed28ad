-- A row for each source, place, sex and year, for the places that have several years.
SELECT
    source AS analysis,
    place,
    sex,
    year,
    round(life_expectancy, 2) AS life_expectancy,
    round(life_expectancy_lower, 2) AS lower,
    round(life_expectancy_upper, 2) AS upper,
    round(e_dagger, 2) AS e_dagger,
    if(age_start > 0, 'The tables start at age ' || age_start || '.', NULL) AS remark
FROM life_spans
WHERE is_shown
QUALIFY count(*) OVER (PARTITION BY source, place, sex) > 1
ORDER BY ALL
