-- Health-adjusted life expectancy, in years
SELECT
    analysis,
    stratum,
    distribution,
    round(max(estimate) FILTER (measure = 'mean'), 1) AS mean,
    round(max(estimate) FILTER (measure = 'absolute_gap'), 1) AS gap,
    round(max(estimate) FILTER (measure = 'sii'), 1) AS "slope index"
FROM marts.hale_inequality
GROUP BY analysis, stratum, distribution, year
QUALIFY year IS NOT DISTINCT FROM max(year) OVER (PARTITION BY analysis)
ORDER BY ALL
