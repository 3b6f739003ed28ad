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
    estimate,
    lower,
    upper
FROM marts.hale_inequality
JOIN areas USING (analysis, stratum)
LEFT JOIN measure_names USING (measure)
WHERE estimate IS NOT NULL
ORDER BY ALL
