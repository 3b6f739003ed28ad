-- A row for each group of patients, with the box in which its analysis is drawn.
SELECT
    *,
    absolute_lower AS lower,
    count(*) OVER own <= 30 AS is_named,
    least(min(least(proportional, proportional_lower)) OVER own - 0.05, 0.5) AS x_low,
    greatest(max(greatest(proportional, proportional_upper)) OVER own + 0.02, 1) AS x_high,
    least(min(least(absolute, absolute_lower)) OVER own - 1, 0) AS y_low,
    greatest(max(greatest(absolute, absolute_upper)) OVER own + 2, 22) AS y_high
FROM marts.shortfall
WINDOW own AS (PARTITION BY analysis)
ORDER BY analysis, subgroup
