-- A row for each source of life tables and each frontier, with its places and years.
SELECT section, block, count(DISTINCT location) AS places, min(year) AS first_year, max(year) AS last_year
FROM (
    SELECT 'life_tables' AS section, source AS block, location, year FROM marts.life_tables
    UNION ALL
    SELECT 'frontier', analysis, location, year FROM marts.frontier_places
)
GROUP BY ALL
