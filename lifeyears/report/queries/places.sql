-- A row for each location: a name that no other has, and its ISO3 code if it is a country.
-- The other queries join this as `places`.
SELECT
    location,
    CASE WHEN count(*) OVER (PARTITION BY name) > 1 AND name <> location
        THEN name || ' (' || location || ')' ELSE name
    END AS place,
    -- A label that was kept as written is its own name, even if it looks like a country's code.
    CASE WHEN name <> location THEN location END AS country,
    is_aggregate
FROM marts.locations
