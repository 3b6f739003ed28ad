-- A row for each analysis, year, sex and place, with the three measures side by side.
SELECT
    analysis,
    year,
    sex,
    place,
    max(estimate) FILTER (measure = 'aad' AND statistic = 'mean') AS aad,
    max(estimate) FILTER (measure = 'reply' AND statistic = 'mean') AS reply,
    max(estimate) FILTER (measure = 'rcply' AND statistic = 'mean') AS rcply,
    max(estimate) FILTER (measure = 'aad' AND statistic = 'wagstaff') AS aad_wagstaff,
    max(estimate) FILTER (measure = 'reply' AND statistic = 'wagstaff') AS reply_wagstaff,
    max(estimate) FILTER (measure = 'rcply' AND statistic = 'wagstaff') AS rcply_wagstaff
FROM marts.realization
JOIN places USING (location)
GROUP BY ALL
ORDER BY ALL
