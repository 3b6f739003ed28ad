-- A row for each place, survey, source and line with a PFLE, and how the charts name it.
-- Surveys and tables of prevalence share a chart; the headcount approximation never joins them.
WITH results AS (
    SELECT DISTINCT
        analysis, survey, location, year, source, poverty_line,
        if(basis = 'headcount', 'headcount', 'by_age') AS method
    FROM marts.pfle
)

SELECT
    results.*,
    place,
    country,
    count(*) OVER (PARTITION BY analysis, method, poverty_line, source, location, year) > 1
        AS has_twin,
    place || ' ' || year || if(has_twin, ' (' || survey || ')', '') AS label,
    year || if(has_twin, ', ' || survey, '') AS occasion,
    row_number() OVER (
        PARTITION BY analysis, method, poverty_line, source, location ORDER BY year DESC, survey
    ) AS recency,
    recency = 1 AS is_latest
FROM results
JOIN places USING (location)
