-- A row for each source, sex and place in the source's latest year, with the place's first table.
SELECT
    source AS analysis,
    sex,
    year,
    place,
    age_start,
    life_expectancy,
    e_dagger,
    min(year) OVER own AS first_year,
    arg_min(life_expectancy, year) OVER own AS first_expectancy,
    is_shown
FROM (
    FROM life_spans
    QUALIFY NOT is_aggregate OR bool_and(is_aggregate) OVER (PARTITION BY source)
)
WINDOW own AS (PARTITION BY source, location, sex, age_start)
QUALIFY year = max(year) OVER (PARTITION BY source)
ORDER BY ALL
