-- A row per analysis, year, location and input.
SELECT * FROM staging.frontier_inputs
