-- A row for each measure of inequality in each distribution, with its name in `measure_names`.
SELECT
    analysis,
    distribution,
    area,
    sex,
    year,
    position,
    measure,
    aversion,
    coalesce(name, upper(measure[1]) || replace(measure[2:], '_', ' ')) AS name,
    unit,
    -- An index that is zero but for rounding error would be written out to 18 places.
    round(estimate, 12) AS estimate,
    round(lower, 12) AS lower,
    round(upper, 12) AS upper
FROM marts.hale_inequality
JOIN areas USING (analysis, stratum)
LEFT JOIN measure_names USING (measure)
WHERE estimate IS NOT NULL AND aversion IS DISTINCT FROM 0
ORDER BY ALL
