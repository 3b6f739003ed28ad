-- A row for each policy and declared aversion, with the box in which its plane is drawn.
WITH effects AS (
    PIVOT marts.appraisal_effects
    ON measure IN ('cost', 'net_benefit', 'icer')
    USING any_value(estimate) AS estimate, any_value(lower) AS lower, any_value(upper) AS upper
    GROUP BY analysis, policy
),

declared AS (
    FROM marts.appraisal_welfare
    -- A block that declares none is shown with no aversion.
    QUALIFY is_declared
        OR (aversion = 0 AND family = 'atkinson' AND NOT bool_or(is_declared) OVER (PARTITION BY analysis))
),

points AS (
    SELECT
        analysis,
        family,
        aversion,
        if(family = 'kolm', 'Kolm, α = ', 'Atkinson, ε = ') || printf('%g', aversion) AS setting,
        rank,
        policy,
        quadrant,
        probability_best,
        cost_estimate AS cost,
        icer_estimate AS icer,
        -- Rounding errors would otherwise be printed to four digits.
        round(COLUMNS('^(net_benefit|equity_impact|ede_change)'), 6)
    FROM declared
    JOIN effects USING (analysis, policy)
),

ranges AS (
    SELECT
        *,
        min(least(equity_impact, equity_impact_lower)) OVER plane AS x_low,
        max(greatest(equity_impact, equity_impact_upper)) OVER plane AS x_high,
        min(least(net_benefit_estimate, net_benefit_lower)) OVER plane AS y_low,
        max(greatest(net_benefit_estimate, net_benefit_upper)) OVER plane AS y_high,
        0.15 * coalesce(nullif(x_high - x_low, 0), nullif(y_high - y_low, 0), 1) AS x_margin,
        0.15 * coalesce(nullif(y_high - y_low, 0), nullif(x_high - x_low, 0), 1) AS y_margin
    FROM points
    WINDOW plane AS (PARTITION BY analysis, family, aversion)
)

SELECT
    * EXCLUDE (x_margin, y_margin) REPLACE (
        x_low - x_margin AS x_low,
        x_high + x_margin AS x_high,
        y_low - y_margin AS y_low,
        y_high + y_margin AS y_high
    ),
    ede_change_lower AS lower
FROM ranges
ORDER BY analysis, family, aversion, rank, policy
