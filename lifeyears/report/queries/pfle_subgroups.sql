-- A row for each subgroup of each survey: its PFLE at birth.
SELECT
    analysis,
    label AS survey,
    recency,
    dimension,
    poverty_line,
    source,
    sex,
    subgroup || if(is_unreliable, ' *', '') AS label,
    life_expectancy,
    estimate,
    lower,
    upper,
    life_expectancy - estimate AS years_in_poverty,
    sample_size
FROM marts.pfle_subgroups
JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
WHERE age_start = 0 AND estimate IS NOT NULL
ORDER BY ALL
