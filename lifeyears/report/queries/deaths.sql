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
    performance_share
FROM marts.avoidable_deaths
JOIN places USING (location)
WHERE avoidable IS NOT NULL
ORDER BY ALL
