-- A row for each place, sex, year and measure. Places are compared within a `period`, which is the
-- year; but surveys fall in different years, so each place's latest stands for it.
WITH found (position, measure, block, location, sex, year, period, estimate, lower, upper) AS (
    SELECT
        1, 'Life expectancy' || if(age_start, ' at ' || age_start, '') || ' (years)', source,
        location, sex, year, year, life_expectancy, life_expectancy_lower, life_expectancy_upper
    FROM marts.life_tables
    SEMI JOIN (SELECT source, min(age_start) AS age_start FROM marts.life_tables GROUP BY source)
        USING (source, age_start)

    UNION ALL
    SELECT 2, measure, source, location, sex, year, year, estimate, NULL, NULL
    FROM (FROM marts.lifespan_variation WHERE age_start = 0)
    UNPIVOT (estimate FOR measure IN (
        e_dagger AS 'Life disparity (years)', standard_deviation AS 'Standard deviation of lifespans (years)'
    ))

    UNION ALL
    SELECT
        3,
        CASE measure WHEN 'aad' THEN 'Mean age at death (years)' WHEN 'reply' THEN 'RePLY (%)' ELSE 'RCPLY (%)' END,
        analysis, location, sex, year, year,
        if(measure = 'aad', 1, 100) * COLUMNS(['estimate', 'lower', 'upper'])
    FROM marts.realization
    JOIN marts.frontier_places USING (analysis, year, location)
    WHERE statistic = 'mean' AND NOT (measure = 'rcply' AND is_poorest)

    UNION ALL
    SELECT
        4, 'Gain in life expectancy since ' || from_year || ' (years)', analysis, location, sex,
        to_year, to_year, change, NULL, NULL
    FROM marts.life_expectancy_change

    UNION ALL
    SELECT
        5, expectancy || if(age_start, ' at ' || age_start, '') || ' (years)',
        'hale.' || analysis, area, coalesce(sex, 'both'), year, year, estimate, lower, upper
    FROM marts.hale_distribution
    JOIN expectancies USING (analysis, stratum)
    WHERE subgroup = 'all'

    UNION ALL
    SELECT
        6, unnest(['Years out of poverty', 'Years in poverty']) || ', at ' || line_name
            || if(method = 'headcount', ' (approximate)', ''),
        analysis || ', ' || source, location, sex, year, NULL, unnest([estimate, years_in_poverty]),
        unnest([lower, years_in_poverty_lower]), unnest([upper, years_in_poverty_upper])
    FROM marts.pfle
    JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
    JOIN line_names USING (poverty_line)
    WHERE age_start = 0 AND is_latest
)

SELECT
    * EXCLUDE (block) REPLACE (
        measure || if(count(DISTINCT block) OVER (PARTITION BY measure) > 1, ' · ' || block, '') AS measure
    )
FROM found
SEMI JOIN profile_places USING (location)
WHERE estimate IS NOT NULL
