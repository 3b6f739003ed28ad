-- Mean poverty-free life expectancy at birth, APPROXIMATED from published headcounts
SELECT DISTINCT ON (analysis, poverty_line)
    analysis,
    source,
    poverty_line AS line,
    countries,
    round(estimate, 1) AS "mean PFLE"
FROM marts.pfle_averages
WHERE basis = 'headcount' AND sex = 'both' AND dimension = 'all'
    AND weighting = 'unweighted' AND measure = 'pfle'
ORDER BY analysis, poverty_line, source
