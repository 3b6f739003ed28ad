-- A row per location, year and sex that has a PFLE: one indicator's value in the nearest year.
-- A value for the sex itself comes before one for both.
SELECT DISTINCT ON (results.location, results.year, results.sex)
    results.location,
    results.year,
    results.sex,
    value,
    abs(coalesce(given.year, results.year) - results.year) AS years_away
FROM results
LEFT JOIN staging.indicators AS given
    ON given.location = results.location AND given.sex IN (results.sex, 'both')
ORDER BY given.sex <> results.sex, years_away, given.year
