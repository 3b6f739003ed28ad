-- Shortfall, in quality-adjusted life years
SELECT
    analysis,
    subgroup,
    round(qale, 2) AS expected,
    round(absolute, 2) AS absolute,
    round(proportional, 4) AS proportional,
    severity_weight AS "severity weight"
FROM marts.shortfall
ORDER BY ALL
