-- A row for each check that a mart passed.
FROM marts.checks ORDER BY mart, rule
