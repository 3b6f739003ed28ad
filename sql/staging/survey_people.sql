-- A row per person of `checked_answers`, with a numbered sampling unit and a sex-and-age cell.
-- Whoever is left out has no cell, and stays so that their sampling unit stays in the design.
WITH units AS (
    SELECT
        stratum,
        psu,
        dense_rank() OVER (ORDER BY stratum) - 1 AS stratum_number,
        row_number() OVER (ORDER BY stratum, psu) - 1 AS psu_number
    FROM (SELECT DISTINCT stratum, psu FROM answers WHERE stratum IS NOT NULL AND psu IS NOT NULL)
)

SELECT
    stratum_number::INTEGER AS stratum,
    psu_number::INTEGER AS psu,
    CASE WHEN kept AND age IS NOT NULL AND weight IS NOT NULL
        THEN (17 * (sex = 'male')::INTEGER + least(floor(age / 5), 16))::SMALLINT
    END AS cell,
    checked_answers.* EXCLUDE (stratum, psu)
FROM checked_answers
JOIN units USING (stratum, psu)
