-- A row per sampling unit, age band and combination of levels: all that the regression needs.
-- People outside the fit have no band. They keep their sampling unit in the design.
SELECT
    dense_rank() OVER (ORDER BY stratum) - 1 AS stratum,
    dense_rank() OVER (ORDER BY stratum, psu) - 1 AS unit,
    * EXCLUDE (stratum, psu)
FROM (
    SELECT stratum, psu, COLUMNS('^variable'), sum(weight) AS weight, sum(weight * score) AS total
    FROM respondents
    WHERE stratum IS NOT NULL AND psu IS NOT NULL
    GROUP BY ALL
)
ORDER BY ALL
