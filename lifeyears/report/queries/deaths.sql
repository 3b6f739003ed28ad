-- A row for each analysis, place, sex, year and age band: a cohort's deaths, in three kinds.
SELECT
    analysis,
    place,
    sex,
    year,
    age_start,
    unavoidable,
    resource_limited,
    avoidable,
    performance_share,
    if(
        is_poorest,
        'No place is poorer, so this one is its own frontier: none of its deaths can count as avoidable.',
        NULL
    ) AS remark
FROM marts.avoidable_deaths
JOIN marts.frontier_places USING (analysis, year, location)
JOIN places USING (location)
WHERE avoidable IS NOT NULL
ORDER BY ALL
