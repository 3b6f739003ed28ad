-- A row per indicator, and per location, year and sex that has a PFLE: the nearest year's value.
-- A value for the sex itself comes before one for both.
SELECT DISTINCT ON (indicator, results.location, results.year, results.sex)
    indicator,
    results.location,
    results.year,
    results.sex,
    value,
    abs(coalesce(given.year, results.year) - results.year) AS years_away
FROM (SELECT DISTINCT location, year, sex FROM staging.pfle_draws) AS results
JOIN staging.indicators AS given
    ON given.location = results.location AND given.sex IN (results.sex, 'both')
WHERE list_contains($indicators::VARCHAR[], indicator) AND value IS NOT NULL
ORDER BY given.sex <> results.sex, years_away, given.year
