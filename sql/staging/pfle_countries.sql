-- A row per source, poverty line, sex and country, with headcounts apart from surveys.
-- Of a country's surveys, the one nearest to $year counts, or else the latest.
WITH places AS (
    SELECT
        location,
        min(region) AS region,
        min(income_group) AS income_group,
        bool_or(is_aggregate) AS is_aggregate
    FROM staging.locations
    GROUP BY location
),

results AS (
    SELECT *, basis = 'headcount' AS is_approximate
    FROM staging.pfle_draws
    JOIN places USING (location)
    WHERE NOT is_aggregate
)

SELECT *, count(*) OVER country AS surveys
FROM results
WINDOW country AS (PARTITION BY source, poverty_line, is_approximate, sex, location)
QUALIFY row_number() OVER (country ORDER BY abs(year - coalesce($year, 9999)), year, basis, survey) = 1
ORDER BY source, poverty_line, is_approximate, sex, location
