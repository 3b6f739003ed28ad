-- A row for each group of countries: its average years at birth, out of poverty and in it.
SELECT
    analysis,
    if(basis = 'headcount', 'headcount', 'by_age') AS method,
    poverty_line,
    source,
    sex,
    weighting,
    dimension,
    if(dimension = 'all', 'All', country_group) || ' (' || countries || ')' AS label,
    max(estimate) FILTER (measure = 'life_expectancy') AS life_expectancy,
    max(estimate) FILTER (measure = 'pfle') AS estimate,
    max(lower) FILTER (measure = 'pfle') AS lower,
    max(upper) FILTER (measure = 'pfle') AS upper,
    max(estimate) FILTER (measure = 'years_in_poverty') AS years_in_poverty
FROM marts.pfle_averages
GROUP BY ALL
ORDER BY ALL
