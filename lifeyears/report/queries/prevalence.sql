-- A row for each survey, line, sex and age band: the share in poverty.
SELECT survey, poverty_line, sex, age_start, estimate, lower, upper, sample_size
FROM marts.poverty_prevalence
WHERE sex <> 'both'
ORDER BY ALL
