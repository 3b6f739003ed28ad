-- A row for each place and scenario: the years of PFLE at birth that it would gain.
SELECT
    analysis,
    method,
    poverty_line,
    source,
    sex,
    scenario,
    label,
    recency,
    gain AS estimate,
    gain_lower AS lower,
    gain_upper AS upper,
    estimate AS pfle,
    if(
        scenario = 'mortality_of',
        'With the death rates of ' || coalesce(lender.place, borrowed_from),
        'With the poverty of the survey “' || borrowed_from || '”'
    ) || '.' AS remark
FROM marts.pfle_counterfactuals
JOIN pfle_results USING (analysis, survey, location, year, source, poverty_line)
LEFT JOIN places AS lender ON lender.location = borrowed_from
WHERE age_start = 0
ORDER BY ALL
