-- A row per person of `people`, under one poverty line: whether they are poor, and by how much.
SELECT
    * EXCLUDE (shortfall),
    (CASE WHEN $is_flag THEN is_flagged ELSE welfare < line END)::INTEGER AS poor,
    shortfall AS gap,
    shortfall * shortfall AS severity
FROM (
    SELECT
        *,
        CASE WHEN $is_equivalised THEN per_adult ELSE per_head END AS welfare,
        coalesce($amount::DOUBLE, national_line) AS line,
        least(greatest(1 - welfare / line, 0), 1) AS shortfall
    FROM people
)
