-- A row for each policy and group. No chart has room for more than 200 groups.
SELECT
    analysis,
    policy,
    position,
    subgroup,
    benefit,
    opportunity_cost,
    -opportunity_cost AS displaced,
    net_benefit,
    net_benefit_lower AS lower,
    net_benefit_upper AS upper,
    CASE
        WHEN max(position) OVER (PARTITION BY analysis) > 200
            THEN 'Only the first 200 groups are drawn; the database has all.'
    END AS remark
FROM marts.appraisal_groups
WHERE policy <> 'baseline'
QUALIFY position <= 200
ORDER BY ALL
