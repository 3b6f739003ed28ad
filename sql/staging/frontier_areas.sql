-- A row per year, place with a population, and way of grouping places. `country_group` is NULL
-- where no source gives it.
WITH places AS (
    SELECT location, 'all' AS "all", min(region) AS region, min(income_group) AS income_group
    FROM staging.locations
    GROUP BY location
)

SELECT year, dimension, country_group, location
FROM staging.frontier_sample
JOIN places USING (location)
UNPIVOT INCLUDE NULLS (country_group FOR dimension IN ("all", region, income_group))
WHERE population > 0
ORDER BY ALL
