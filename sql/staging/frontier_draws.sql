-- A row per location from $first to $last, sex and age interval in $year, with its uncertainty.
SELECT *
FROM staging.life_tables
WHERE year = $year AND location BETWEEN $first AND $last AND sex <> 'both'
ORDER BY location, sex, age_start
