-- Avoidable mortality: the average place, in the latest year
SELECT
    analysis,
    year,
    count(DISTINCT location) AS places,
    round(avg(estimate) FILTER (measure = 'aad'), 1) AS "age at death",
    round(avg(estimate) FILTER (measure = 'reply'), 3) AS "RePLY",
    round(avg(estimate) FILTER (measure = 'rcply'), 3) AS "RCPLY"
FROM marts.realization
WHERE sex = 'both' AND statistic = 'mean'
GROUP BY analysis, year
QUALIFY year = max(year) OVER (PARTITION BY analysis)
ORDER BY analysis
