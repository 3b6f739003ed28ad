-- A row per stratum, finest group and age. Deaths and population add up. Rates and quality of life
-- are weighted by population, or equally where nobody lives. A row joins each window of years that
-- holds it.
WITH weighted AS (
    SELECT
        * EXCLUDE (row_stratum),
        coalesce(population / nullif(sum(population) OVER cell, 0), 1 / count(*) OVER cell) AS share
    FROM group_rows JOIN strata USING (row_stratum)
    WINDOW cell AS (PARTITION BY stratum, labels, age_start)
)
SELECT
    stratum,
    labels,
    age_start,
    year,
    sex,
    by_labels,
    '"' || subgroup || '"' || if(stratum = 'all', '', ' in ' || stratum) AS name,
    max(age_end) FILTER (isfinite(age_end)) AS age_end,
    sum(population) AS population,
    greatest(count(DISTINCT stated_year), 1) AS years_added,
    sum(deaths) AS deaths,
    weighted_avg(death_rate, share) AS death_rate,
    weighted_avg(hrql, share) AS hrql,
    sqrt(sum((hrql_se * share) ** 2)) / nullif(sum(share) FILTER (hrql NOTNULL), 0) AS hrql_se,
    if(count(*) = 1, max(stated_expectancy), NULL) AS stated_expectancy
FROM weighted
GROUP BY ALL
