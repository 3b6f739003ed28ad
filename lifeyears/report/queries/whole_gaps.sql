-- A row for each comparison, place, sex and year of `gaps`: the whole gap.
SELECT DISTINCT analysis, against, place, sex, year, gap AS estimate FROM gaps ORDER BY ALL
