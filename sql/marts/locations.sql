-- A row per location. The source that knows a place's region is trusted most for its name.
SELECT
    location,
    first(name ORDER BY region IS NULL, name = location, name) AS name,
    min(region) AS region,
    min(income_group) AS income_group,
    bool_or(is_aggregate) AS is_aggregate
FROM staging.locations
GROUP BY location
