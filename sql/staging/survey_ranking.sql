-- A row per counted person of `people`, poorest first, for lines that rest on the median.
-- A replicate multiplies the weights of a sampling unit, or else gives each person a weight.
SELECT
    CASE WHEN $is_equivalised THEN per_adult ELSE per_head END AS welfare,
    weight,
    if($by_person, person, psu) AS unit,
    size,
    coalesce(34 * COLUMNS($subgroups) + cell, -1)::SMALLINT
FROM people
WHERE cell IS NOT NULL AND welfare IS NOT NULL
ORDER BY welfare
