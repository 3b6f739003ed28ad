-- A row for each poverty line that has a PFLE.
SELECT DISTINCT poverty_line FROM marts.pfle
