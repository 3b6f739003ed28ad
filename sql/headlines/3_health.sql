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
    round(if(count(*) = 1, min(estimate), sum(estimate * population_share)), 1) AS mean,
    if(count(*) > 1, round(min(estimate), 1), NULL) AS lowest,
    if(count(*) > 1, round(max(estimate), 1), NULL) AS highest,
    round(slope, 1) AS "slope index"
FROM marts.hale_distribution LEFT JOIN slopes USING (analysis, stratum, distribution)
GROUP BY analysis, stratum, distribution, year, slope
QUALIFY year IS NOT DISTINCT FROM max(year) OVER (PARTITION BY analysis)
ORDER BY ALL
