-- A row for each analysis, year, sex and place, with the three measures side by side.
WITH measures AS (
    SELECT
        analysis,
        year,
        sex,
        location,
        max(estimate) FILTER (measure = 'reply' AND statistic = 'mean') AS reply,
        max(estimate) FILTER (measure = 'rcply' AND statistic = 'mean') AS rcply,
        max(estimate) FILTER (measure = 'aad' AND statistic = 'wagstaff') AS aad_wagstaff,
        max(estimate) FILTER (measure = 'reply' AND statistic = 'wagstaff') AS reply_wagstaff,
        max(estimate) FILTER (measure = 'rcply' AND statistic = 'wagstaff') AS rcply_wagstaff
    FROM marts.realization
    GROUP BY ALL
),

at_birth AS (
    SELECT source, year, sex, location, life_expectancy FROM marts.life_tables WHERE age_start = 0
)

SELECT
    analysis,
    sex,
    year,
    place,
    life_expectancy,
    reply,
    if(is_poorest, NULL, rcply) AS rcply,
    aad_wagstaff,
    reply_wagstaff,
    if(is_poorest, NULL, rcply_wagstaff) AS rcply_wagstaff
FROM measures
JOIN places USING (location)
JOIN marts.frontier_places USING (analysis, year, location)
LEFT JOIN at_birth USING (source, year, sex, location)
ORDER BY ALL
