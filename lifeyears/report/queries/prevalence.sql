-- A row for each survey, line, sex and age band: the share in poverty.
WITH labels AS (
    SELECT survey, min(place || ' ' || year) AS label, min(recency) AS recency
    FROM pfle_results
    WHERE method = 'by_age'
    GROUP BY survey
),

names AS (
    SELECT
        survey,
        recency,
        label || if(count(*) OVER (PARTITION BY label) > 1, ' (' || survey || ')', '') AS name
    FROM labels
)

SELECT
    coalesce(name, survey) AS survey, recency, poverty_line, sex, age_start,
    estimate, lower, upper, sample_size
FROM marts.poverty_prevalence
LEFT JOIN names USING (survey)
WHERE sex <> 'both'
ORDER BY ALL
