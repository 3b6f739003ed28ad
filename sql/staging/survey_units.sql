-- A row per sampling unit of `answers`, with a number for it and for its stratum.
SELECT
    stratum,
    psu,
    (dense_rank() OVER (ORDER BY stratum) - 1)::INTEGER AS stratum_number,
    (row_number() OVER (ORDER BY stratum, psu) - 1)::INTEGER AS psu_number
FROM (SELECT DISTINCT stratum, psu FROM answers WHERE stratum IS NOT NULL AND psu IS NOT NULL)
