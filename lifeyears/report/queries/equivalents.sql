-- A row for each distribution, family and aversion. With no aversion, the equivalent is the mean.
SELECT DISTINCT
    analysis,
    distribution,
    area,
    sex,
    year,
    family,
    coalesce(aversion, 0) AS aversion,
    estimate,
    lower,
    upper
FROM marts.hale_inequality
JOIN areas USING (analysis, stratum)
JOIN (VALUES ('atkinson_ede'), ('kolm_ede')) AS families (family) ON measure IN (family, 'mean')
WHERE estimate IS NOT NULL AND aversion IS DISTINCT FROM 0
QUALIFY count(*) OVER (PARTITION BY analysis, stratum, distribution, family) > 1
ORDER BY ALL
