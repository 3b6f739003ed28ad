-- A row for each analysis, measure, sex, place and year: mean RePLY or RCPLY, with its interval.
SELECT analysis, measure, sex, place, country, year, estimate, lower, upper
FROM marts.realization
JOIN places USING (location)
JOIN marts.frontier_places USING (analysis, year, location)
WHERE statistic = 'mean' AND estimate IS NOT NULL
    AND (measure = 'reply' OR measure = 'rcply' AND NOT is_poorest)
ORDER BY ALL
