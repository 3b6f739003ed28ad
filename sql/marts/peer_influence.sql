-- A row per analysis, year, peer and sex.
SELECT * FROM staging.peer_influence
