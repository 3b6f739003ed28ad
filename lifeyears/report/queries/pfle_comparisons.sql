-- A row for each country and indicator: PFLE beside it, with the correlations over all countries.
WITH correlations AS (
    SELECT
        analysis, source, poverty_line, basis, sex, indicator,
        replace(printf(
            'Correlation %.2f, and of the ranks %.2f, over %d places.',
            max(estimate) FILTER (method = 'pearson'),
            max(estimate) FILTER (method = 'spearman'),
            max(countries)
        ), '-', '−') AS remark
    FROM marts.pfle_correlations
    GROUP BY ALL
)

SELECT
    analysis,
    if(basis = 'headcount', 'headcount', 'by_age') AS method,
    poverty_line,
    source,
    sex,
    indicator,
    place,
    indicator_value,
    pfle,
    pfle_rank,
    indicator_rank,
    CASE indicator
        WHEN 'life_expectancy' THEN 'Life expectancy at birth (years)'
        WHEN 'survey_headcount' THEN 'People in poverty (share, 0 to 1)'
        ELSE coalesce(indicator_title, indicator)
    END AS axis_title,
    -- Incomes and the like span orders of magnitude. Shares and percentages never pass 100.
    max(indicator_value) OVER chart > 1000 AND min(indicator_value) OVER chart > 0 AS is_logged,
    remark
FROM marts.pfle_rank_differences
JOIN places USING (location)
LEFT JOIN indicator_titles USING (indicator)
LEFT JOIN correlations USING (analysis, source, poverty_line, basis, sex, indicator)
WHERE countries > 1
WINDOW chart AS (PARTITION BY analysis, source, poverty_line, basis, sex, indicator)
ORDER BY ALL
