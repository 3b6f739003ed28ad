-- A row per source file that changed, and per headline estimate that moved, ranked within its
-- measure. It runs at publishing, with the database that is being replaced attached as `old`.
WITH files AS (
    SELECT
        'source file' AS measure,
        source AS subject,
        file AS item,
        CASE
            WHEN before.sha256 IS NULL THEN 'added'
            WHEN after.sha256 IS NULL THEN 'removed'
            ELSE 'changed'
        END AS change
    FROM marts.sources AS after
    FULL JOIN old.marts.sources AS before USING (source, file)
    WHERE after.sha256 IS DISTINCT FROM before.sha256
),

pairs (measure, subject, item, previous, current) AS (
    SELECT
        'life expectancy', 'life_tables.' || source, concat_ws(', ', location, year, sex),
        before.life_expectancy, after.life_expectancy
    FROM marts.life_tables AS after
    JOIN old.marts.life_tables AS before USING (source, location, year, sex, age_start)
    WHERE age_start = 0

    UNION ALL
    SELECT
        CASE measure WHEN 'reply' THEN 'RePLY' ELSE upper(measure) END,
        'frontier.' || analysis, concat_ws(', ', location, year, sex),
        before.estimate, after.estimate
    FROM marts.realization AS after
    JOIN old.marts.realization AS before USING (analysis, year, location, sex, measure, statistic)
    WHERE statistic = 'mean'

    UNION ALL
    SELECT 'poverty headcount', 'surveys.' || survey, poverty_line, before.estimate, after.estimate
    FROM marts.poverty_headcount AS after
    JOIN old.marts.poverty_headcount AS before USING (survey, poverty_line)

    UNION ALL
    SELECT
        'PFLE', 'pfle.' || analysis,
        concat_ws(', ', survey, location, year, source, poverty_line, sex),
        before.estimate, after.estimate
    FROM marts.pfle AS after
    JOIN old.marts.pfle AS before
        USING (analysis, survey, location, year, source, poverty_line, sex, age_start)
    WHERE age_start = 0

    UNION ALL
    SELECT
        'HALE', 'hale.' || analysis, concat_ws(', ', stratum, distribution, subgroup),
        before.estimate, after.estimate
    FROM marts.hale AS after
    JOIN old.marts.hale AS before USING (analysis, stratum, distribution, subgroup, age_start)
    QUALIFY age_start = min(age_start) OVER (PARTITION BY analysis, stratum, distribution, subgroup)

    UNION ALL
    SELECT
        'HALE inequality: ' || measure, 'hale.' || analysis,
        concat_ws(', ', stratum, distribution, after.aversion),
        before.estimate, after.estimate
    FROM marts.hale_inequality AS after
    JOIN old.marts.hale_inequality AS before USING (analysis, stratum, distribution, measure)
    WHERE after.aversion IS NOT DISTINCT FROM before.aversion

    UNION ALL
    SELECT 'net benefit', 'appraisal.' || analysis, policy, before.estimate, after.estimate
    FROM marts.appraisal_effects AS after
    JOIN old.marts.appraisal_effects AS before USING (analysis, policy, measure)
    WHERE measure = 'net_benefit'

    UNION ALL
    SELECT 'QALY shortfall', 'shortfall.' || analysis, subgroup, before.absolute, after.absolute
    FROM marts.shortfall AS after
    JOIN old.marts.shortfall AS before USING (analysis, subgroup)
),

estimates AS (
    SELECT
        *,
        'changed' AS change,
        row_number() OVER (
            PARTITION BY measure ORDER BY abs(current - previous) DESC, subject, item
        ) AS rank
    FROM pairs
    -- A smaller difference is rounding.
    WHERE abs(current - previous) > 1e-9
)

SELECT (SELECT built_at FROM marts.about) AS revised_at, *
FROM (FROM files UNION ALL BY NAME FROM estimates)
ORDER BY measure, rank, subject, item
