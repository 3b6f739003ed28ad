-- A row for each group in each ranking: where its bar starts and ends, and the slope line.
WITH rankings AS (
    SELECT *, 'sii' AS measure, social_rank AS midpoint, population_share AS weight
    FROM marts.hale_distribution
    UNION ALL
    SELECT *, 'sii_by_health', fractional_rank, 1
    FROM marts.hale_distribution
),

slopes AS (
    SELECT analysis, stratum, distribution, measure, estimate AS slope FROM marts.hale_inequality
),

bars AS (
    SELECT
        *,
        sum(population_share) OVER (ranking ORDER BY midpoint, position) AS bar_end,
        -- A least-squares line goes through the mean point, under the regression's own weights.
        sum(weight * (estimate - slope * midpoint)) OVER ranking / sum(weight) OVER ranking
            AS line_start
    FROM rankings
    JOIN slopes USING (analysis, stratum, distribution, measure)
    WHERE midpoint IS NOT NULL AND slope IS NOT NULL
    WINDOW ranking AS (PARTITION BY analysis, stratum, distribution, measure)
)

SELECT
    analysis,
    distribution,
    area,
    sex,
    year,
    measure,
    bar_end,
    subgroup,
    population_share,
    estimate,
    lower,
    upper,
    line_start,
    line_start + slope AS line_end,
    replace(printf('The slope index is %.1f years.', round(slope, 1) + 0), '-', '−') AS remark
FROM bars
JOIN areas USING (analysis, stratum)
ORDER BY ALL
