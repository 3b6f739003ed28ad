-- A row for each ordered pair of policies and each family under which they change rank.
SELECT analysis, policy, comparator, family, switch
FROM marts.appraisal_comparisons
UNPIVOT (switch FOR family IN (atkinson_switch AS 'atkinson', kolm_switch AS 'kolm'))
ORDER BY ALL
