-- A row for each distribution, family and aversion. With no aversion, the equivalent is the mean.
WITH families (family, usual_end) AS (VALUES ('atkinson_ede', 20), ('kolm_ede', 0.3)),

asked AS (
    SELECT
        analysis, stratum, distribution, year, sex, family,
        coalesce(aversion, 0) AS aversion, estimate, lower, upper, usual_end
    FROM marts.hale_inequality
    SEMI JOIN (FROM marts.hale_distribution WHERE position > 1) USING (analysis, stratum, distribution)
    JOIN families ON measure IN (family, 'mean')
    WHERE estimate IS NOT NULL AND aversion IS DISTINCT FROM 0
    QUALIFY count(*) OVER (PARTITION BY analysis, stratum, distribution, family) > 1
),

-- A straight line between the aversions asked for would give wrong equivalents, so more are added.
steps AS (
    SELECT
        analysis, stratum, distribution, year, sex, family,
        greatest(max(aversion), usual_end) * step / 10 AS aversion
    FROM asked, range(1, 11) AS _ (step)
    GROUP BY analysis, stratum, distribution, year, sex, family, usual_end, step
),

-- Health is measured from the lowest group's, so that no power overflows.
groups AS (
    SELECT
        analysis, stratum, distribution, population_share, estimate AS health,
        min(estimate) OVER (PARTITION BY analysis, stratum, distribution) AS lowest
    FROM marts.hale_distribution
    WHERE population_share > 0
),

added AS (
    SELECT
        analysis, stratum, distribution, year, sex, family, aversion,
        if(
            family = 'kolm_ede',
            lowest - ln(sum(population_share * exp(-aversion * (health - lowest)))) / aversion,
            lowest * sum(population_share * (health / lowest) ^ (1 - aversion)) ^ (1 / (1 - aversion))
        ) AS estimate
    FROM steps
    ANTI JOIN asked USING (analysis, stratum, distribution, family, aversion)
    JOIN groups USING (analysis, stratum, distribution)
    WHERE family = 'kolm_ede' OR lowest > 0
    GROUP BY analysis, stratum, distribution, year, sex, family, aversion, lowest
)

SELECT analysis, distribution, area, sex, year, family, aversion, estimate, lower, upper, is_asked
FROM (SELECT *, true AS is_asked FROM asked UNION ALL BY NAME SELECT *, false AS is_asked FROM added)
JOIN areas USING (analysis, stratum)
ORDER BY ALL
