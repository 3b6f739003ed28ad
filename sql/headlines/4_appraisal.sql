-- Policies, in quality-adjusted life years, at the lowest declared aversion above 0
SELECT
    analysis,
    policy,
    family || ' ' || aversion AS aversion,
    round(ede_change - equity_impact, 1) AS "net benefit",
    round(equity_impact, 1) AS "equity impact",
    rank
FROM marts.appraisal_welfare AS welfare
WHERE is_declared
QUALIFY dense_rank() OVER (
    PARTITION BY analysis ORDER BY welfare.aversion = 0, family, welfare.aversion
) = 1
ORDER BY analysis, rank, policy
