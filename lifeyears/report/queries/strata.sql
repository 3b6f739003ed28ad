-- A row for each stratum of each HALE analysis.
SELECT DISTINCT analysis, stratum, year, sex FROM marts.hale_distribution ORDER BY ALL
