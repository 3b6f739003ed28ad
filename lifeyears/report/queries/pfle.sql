-- A row for each poverty-free life expectancy at birth.
SELECT
    analysis,
    method,
    poverty_line,
    source,
    sex,
    place,
    year,
    country,
    label,
    occasion,
    recency,
    is_latest,
    life_expectancy,
    estimate,
    lower,
    upper,
    years_in_poverty,
    life_table_year,
    if(basis = 'headcount', 'headcount (approximation)', basis) AS basis,
    CASE uncertainty WHEN 'both' THEN 'survey and mortality' WHEN 'none' THEN NULL ELSE uncertainty END
        AS uncertainty
FROM marts.pfle
JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
WHERE age_start = 0
ORDER BY ALL
