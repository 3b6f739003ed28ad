-- A row per sampling unit, subgroup, sex and age band of the people in `measured`.
SELECT
    psu,
    (34 * subgroup + cell)::INTEGER AS cell,
    count(*)::INTEGER AS people,
    sum(weight) AS weight,
    sum(weight * COLUMNS($measures)) AS '\0'
FROM (SELECT *, COLUMNS($subgroup) AS subgroup FROM measured WHERE COLUMNS($first) IS NOT NULL)
WHERE subgroup + cell IS NOT NULL
GROUP BY 1, 2
