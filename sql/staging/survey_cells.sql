-- A row per sampling unit, subgroup, sex and age band of the people in `counted`.
SELECT
    psu,
    place AS cell,
    sum(if(weight > 0, size, 0))::INTEGER AS people,
    sum(weight) AS weight,
    sum(weight * COLUMNS($measures)) AS '\0'
FROM counted
GROUP BY 1, 2
