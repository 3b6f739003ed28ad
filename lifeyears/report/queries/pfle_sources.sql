-- A row for each place and pair of life-table sources: the difference in PFLE at birth.
SELECT
    analysis,
    method,
    poverty_line,
    printf('“%s” less “%s”', source, other_source) AS sources,
    sex,
    label,
    recency,
    estimate,
    lower,
    upper
FROM marts.pfle_source_differences
JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
WHERE age_start = 0
ORDER BY ALL
