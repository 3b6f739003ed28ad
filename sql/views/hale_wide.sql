-- A row per analysis, stratum and distribution.
SELECT
    analysis,
    stratum,
    distribution,
    year,
    sex,
    max(estimate) FILTER (measure = 'mean') AS mean,
    max(estimate) FILTER (measure = 'absolute_gap') AS absolute_gap,
    max(estimate) FILTER (measure = 'sii') AS sii,
    max(estimate) FILTER (measure = 'gini') AS gini
FROM marts.hale_inequality
GROUP BY ALL
ORDER BY analysis, stratum, distribution
