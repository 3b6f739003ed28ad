-- Poverty-free life expectancy at birth, both sexes (one source and line for each survey)
SELECT DISTINCT ON (survey)
    survey,
    source,
    poverty_line AS line,
    round(life_expectancy, 1) AS "life exp.",
    round(estimate, 1) AS "PFLE",
    round(lower, 1) || ' to ' || round(upper, 1) AS "95% interval"
FROM marts.pfle
WHERE sex = 'both' AND age_start = 0 AND basis <> 'headcount'
ORDER BY survey, analysis, source, poverty_line <> 'national', poverty_line
