-- A row for each distinct warning, with its kind and all the places that it is about.
WITH named AS (
    SELECT kind, subject, note, coalesce(place, location) AS place
    FROM marts.data_notes
    LEFT JOIN places USING (location)
    WHERE is_warning
)
SELECT kind, subject, note, string_agg(place, '; ' ORDER BY place) AS place_names, count(*) AS cases
FROM named
GROUP BY kind, subject, note
ORDER BY kind, subject, place_names NULLS FIRST, note
