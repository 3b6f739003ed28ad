-- Avoidable mortality: the average place, in the latest year
SELECT
    analysis,
    year,
    max(places) AS places,
    round(max(mean) FILTER (measure = 'aad'), 1) AS "age at death",
    round(max(mean) FILTER (measure = 'reply'), 3) AS "RePLY",
    round(max(mean) FILTER (measure = 'rcply'), 3) AS "RCPLY"
FROM marts.realization_summary
WHERE sex = 'both' AND statistic = 'mean'
GROUP BY analysis, year
QUALIFY year = max(year) OVER (PARTITION BY analysis)
ORDER BY analysis
