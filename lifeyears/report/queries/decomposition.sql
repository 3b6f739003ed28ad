-- A row for each pair of groups and age band: the two parts of the gap that arise there.
WITH bands AS (
    SELECT
        analysis,
        distribution,
        area,
        sex,
        year,
        subgroup || ' against ' || comparator AS pair,
        age_start,
        sum(estimate) FILTER (component = 'mortality') AS mortality,
        sum(estimate) FILTER (component = 'quality_of_life') AS quality
    FROM marts.hale_decomposition
    JOIN areas USING (analysis, stratum)
    GROUP BY ALL
)

SELECT
    *,
    -- Adding zero turns a rounded −0.0 into 0.0.
    replace(printf(
        'Of a gap of %.1f years, mortality accounts for %.1f and quality of life for %.1f.',
        round(sum(mortality + quality) OVER gap, 1) + 0,
        round(sum(mortality) OVER gap, 1) + 0,
        round(sum(quality) OVER gap, 1) + 0
    ), '-', '−') AS remark
FROM bands
WINDOW gap AS (PARTITION BY analysis, distribution, area, sex, year, pair)
ORDER BY ALL
