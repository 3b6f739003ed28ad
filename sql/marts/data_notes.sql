-- A row per block of the project file, location and note. A block's steps may repeat each other.
SELECT subject, location, note, bool_or(is_warning) AS is_warning, min(kind) AS kind
FROM staging.data_notes
GROUP BY ALL
