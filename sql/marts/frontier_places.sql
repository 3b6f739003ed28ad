-- A row per analysis, year and location in the sample.
SELECT * FROM staging.frontier_places
