-- A row per sampling unit, subgroup, sex and age band of `people`, under one poverty line.
WITH measured AS (
    SELECT
        psu,
        COLUMNS($subgroup) AS subgroup,
        cell,
        weight,
        is_flagged,
        CASE WHEN $is_equivalised THEN per_adult ELSE per_head END AS welfare,
        coalesce($amount::DOUBLE, national_line) AS line
    FROM people
),

judged AS (
    SELECT
        psu,
        34 * subgroup + cell AS cell,
        weight,
        CASE WHEN $is_flag THEN is_flagged ELSE welfare < line END AS is_poor,
        least(greatest(1 - welfare / line, 0), 1) AS shortfall
    FROM measured
)

SELECT
    psu,
    cell,
    count(*)::INTEGER AS sample_size,
    sum(weight) AS weight,
    sum(weight * is_poor::INTEGER) AS poor,
    sum(weight * shortfall) AS gap,
    sum(weight * shortfall * shortfall) AS severity
FROM judged
WHERE cell IS NOT NULL AND is_poor IS NOT NULL
GROUP BY psu, cell
