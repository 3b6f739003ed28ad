-- A row per life table that subgroups of several places took as their own.
SELECT life_table_location, list_sort(list(DISTINCT location)) AS places
FROM marts.pfle_subgroups
WHERE life_table_location <> location
GROUP BY life_table_location
HAVING len(places) > 1
