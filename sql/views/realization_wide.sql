-- A row per analysis, year, location and sex.
SELECT
    analysis,
    year,
    location,
    sex,
    name,
    max(estimate) FILTER (measure = 'aad' AND statistic = 'mean') AS aad,
    max(estimate) FILTER (measure = 'reply' AND statistic = 'mean') AS reply,
    max(estimate) FILTER (measure = 'rcply' AND statistic = 'mean') AS rcply,
    max(estimate) FILTER (measure = 'aad' AND statistic = 'wagstaff') AS aad_wagstaff,
    max(estimate) FILTER (measure = 'reply' AND statistic = 'wagstaff') AS reply_wagstaff,
    max(estimate) FILTER (measure = 'rcply' AND statistic = 'wagstaff') AS rcply_wagstaff,
    is_poorest
FROM marts.realization
JOIN marts.frontier_places USING (analysis, year, location)
JOIN marts.locations USING (location)
GROUP BY ALL
ORDER BY analysis, year, location, sex
