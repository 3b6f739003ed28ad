-- A row for each distinct note, with all the places that it is about.
WITH named AS (
    SELECT subject, note, is_warning, coalesce(place, location) AS place
    FROM marts.data_notes
    LEFT JOIN places USING (location)
)
SELECT subject, note, is_warning, string_agg(place, '; ' ORDER BY place) AS place_names
FROM named
GROUP BY subject, note, is_warning
ORDER BY count(place) > 0, subject, note
