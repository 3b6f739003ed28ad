-- A row for each file that was read.
FROM marts.sources ORDER BY source, file
