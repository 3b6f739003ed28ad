-- A row for each poverty-free life expectancy at birth.
SELECT
    analysis,
    poverty_line,
    basis,
    source,
    sex,
    place,
    country,
    year,
    survey,
    place || ' ' || year || CASE
        WHEN count(*) OVER (PARTITION BY analysis, poverty_line, basis, source, sex, place, year) > 1
        THEN ' (' || survey || ')' ELSE ''
    END AS label,
    row_number() OVER (
        PARTITION BY analysis, poverty_line, basis, source, sex, place ORDER BY year DESC, survey
    ) = 1 AS is_latest,
    life_expectancy,
    estimate,
    lower,
    upper,
    life_expectancy - estimate AS in_poverty,
    uncertainty
FROM marts.pfle
JOIN places USING (location)
WHERE age_start = 0
ORDER BY ALL
