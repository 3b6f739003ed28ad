-- A row per person of `checked_answers`, with a numbered sampling unit and a sex-and-age cell.
-- Whoever is left out has no cell, and stays so that their sampling unit stays in the design.
SELECT
    psu_number AS psu,
    CASE WHEN kept AND age IS NOT NULL AND weight IS NOT NULL
        THEN (17 * sex + least(floor(age / 5), 16))::SMALLINT
    END AS cell,
    checked_answers.* EXCLUDE (stratum, psu)
FROM checked_answers
JOIN units USING (stratum, psu)
