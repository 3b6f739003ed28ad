-- A row per sampling unit, age band and combination of levels: all that the regression needs.
-- The people outside the fit keep their sampling unit in the design. Replicate weights differ
-- from person to person, so with them (`by_person`) each has a row.
SELECT
    psu,
    if($by_person, person, 0) AS person,
    list_max(list_filter($age_bands, lambda first: first <= age)) AS band,
    COLUMNS('^subgroup_'),
    sum(weight) AS weight,
    sum(weight * score) AS total,
    count(*) AS respondents
FROM people
WHERE kept AND weight > 0 AND score IS NOT NULL AND band IS NOT NULL
    AND COLUMNS('^subgroup_') IS NOT NULL
GROUP BY ALL
ORDER BY ALL
