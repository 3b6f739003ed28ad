-- A row per location from $first to $last, sex and age interval in $year, with its uncertainty.
-- In no order, since a sort would copy the lists of draws.
SELECT *
FROM staging.life_tables
WHERE year = $year AND location BETWEEN $first AND $last AND sex <> 'both'
