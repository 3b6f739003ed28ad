-- A row per analysis, year, location, sex, closed age interval and peer.
SELECT * FROM staging.frontier_peers
