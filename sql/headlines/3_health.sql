-- Health-adjusted life expectancy, in years
WITH slopes AS (
    SELECT analysis, stratum, distribution, estimate AS slope
    FROM marts.hale_inequality
    WHERE measure = 'sii'
)
SELECT
    analysis,
    stratum,
    distribution,
    round(sum(estimate * population_share), 1) AS mean,
    round(min(estimate), 1) AS lowest,
    round(max(estimate), 1) AS highest,
    round(slope, 1) AS "slope index"
FROM marts.hale_distribution LEFT JOIN slopes USING (analysis, stratum, distribution)
GROUP BY analysis, stratum, distribution, year, slope
QUALIFY year IS NOT DISTINCT FROM max(year) OVER (PARTITION BY analysis)
ORDER BY ALL
