-- A row per block of the project file, and file that it read.
SELECT * FROM staging.sources
