-- A row per life table.
SELECT DISTINCT location, year, sex FROM staging.life_tables ORDER BY ALL
