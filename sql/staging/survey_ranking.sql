-- A row per counted person of `people`, poorest first, for lines that rest on the median.
SELECT
    CASE WHEN $is_equivalised THEN per_adult ELSE per_head END AS welfare,
    weight,
    psu,
    coalesce(34 * COLUMNS('^subgroup_.*') + cell, -1)::SMALLINT
FROM people
WHERE cell IS NOT NULL AND welfare IS NOT NULL
ORDER BY welfare
