-- A row for each source, year, sex and place.
SELECT
    source AS analysis,
    year,
    sex,
    place,
    round(life_expectancy, 2) AS life_expectancy,
    round(life_expectancy_lower, 2) AS lower,
    round(life_expectancy_upper, 2) AS upper,
    round(e_dagger, 2) AS e_dagger,
    round(gini, 3) AS gini,
    round(standard_deviation, 1) AS standard_deviation,
    round(interquartile_range, 1) AS interquartile_range,
    nullif(concat_ws(
        ' ',
        if(age_start > 0, 'The tables start at age ' || age_start || '.', NULL),
        if(open_share > 0.25, 'In some tables over a quarter die in the open interval, which '
            || 'makes their life disparity too high and the other measures too low.', NULL),
        if(is_thinned, 'To keep this file small, only some of the places are shown.', NULL)
    ), '') AS remark
FROM (SELECT *, NOT bool_and(is_shown) OVER (PARTITION BY source) AS is_thinned FROM life_spans)
WHERE is_shown
ORDER BY ALL
