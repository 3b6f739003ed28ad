-- Policies, in quality-adjusted life years
SELECT
    analysis,
    policy,
    family || ' ' || aversion AS aversion,
    round(ede_change - equity_impact, 1) AS "net benefit",
    round(equity_impact, 1) AS "equity impact",
    rank
FROM marts.appraisal_welfare AS welfare
QUALIFY dense_rank() OVER (
    PARTITION BY analysis
    ORDER BY NOT is_declared, family, abs(welfare.aversion - if(family = 'kolm', 0.15, 10.95)), welfare.aversion
) = 1
ORDER BY analysis, rank, policy
