-- A row for each policy and aversion, and one for each change of rank that lies on the curves.
WITH points AS (
    SELECT
        analysis, family, policy, aversion, ede_change, is_declared, rank,
        aversion <= if(family = 'kolm', 0.3, 20) AS is_on_curve
    FROM marts.appraisal_welfare
),

stretches AS (
    SELECT
        *,
        lead(aversion) OVER curve AS next_aversion,
        (lead(ede_change) OVER curve - ede_change) / (next_aversion - aversion) AS slope
    FROM points
    WHERE is_on_curve
    WINDOW curve AS (PARTITION BY analysis, family, policy ORDER BY aversion)
),

crossings AS (
    SELECT
        analysis, family, policy, comparator, switch AS aversion,
        ede_change + slope * (switch - stretches.aversion) AS ede_change
    FROM switches
    JOIN stretches USING (analysis, family, policy)
    WHERE policy < comparator AND switch > stretches.aversion AND switch <= next_aversion
)

SELECT * REPLACE (round(ede_change, 6) AS ede_change)
FROM (FROM points UNION ALL BY NAME FROM crossings)
ORDER BY analysis, family, policy, aversion, comparator
