-- A row per location and year, without the publishers' aggregates. A PFLE brings its own life
-- expectancy, which pools the sexes' tables and may be of another source or year.
WITH life AS (
    SELECT DISTINCT ON (location, year) location, year, life_expectancy, source
    FROM marts.life_tables
    WHERE sex = 'both' AND age_start = 0
    ORDER BY source
),

realized AS (
    SELECT DISTINCT ON (location, year)
        location, year, reply, rcply, is_poorest, analysis AS frontier
    FROM marts.realization_wide
    WHERE sex = 'both'
    ORDER BY analysis
),

poverty AS (
    SELECT DISTINCT ON (location, year)
        location, year, estimate AS pfle, life_expectancy, life_table_year, survey,
        source AS pfle_source, poverty_line, basis
    FROM marts.pfle
    WHERE sex = 'both' AND age_start = 0
    ORDER BY basis = 'headcount', analysis, survey, source, poverty_line
)

SELECT
    location,
    year,
    name,
    region,
    income_group,
    coalesce(poverty.life_expectancy, life.life_expectancy) AS life_expectancy,
    reply,
    rcply,
    pfle,
    coalesce(pfle_source, source) AS source,
    frontier,
    survey,
    pfle_source,
    poverty_line,
    basis,
    is_poorest,
    coalesce(life_table_year, life.year) AS life_table_year
FROM life
FULL JOIN realized USING (location, year)
FULL JOIN poverty USING (location, year)
JOIN marts.locations USING (location)
WHERE NOT is_aggregate
ORDER BY location, year
