-- A row for each comparison, place, sex, year and age band: the part of the gap that arises there.
SELECT
    analysis,
    coalesce(
        other.place,
        CASE comparator
            WHEN 'male' THEN 'males'
            WHEN 'local_frontier' THEN 'the frontier at its resources'
            WHEN 'global_frontier' THEN 'the global frontier'
        END,
        comparator
    ) AS against,
    places.place,
    sex,
    year,
    age_start,
    gap,
    estimate
FROM marts.life_expectancy_gaps AS gaps
JOIN places USING (location)
LEFT JOIN places AS other ON other.location = comparator
ORDER BY ALL
