-- A row per person of `measured` who has the first measure, with their `place` among the
-- subgroups × sexes × age bands.
SELECT *, (34 * subgroup::INTEGER + cell)::INTEGER AS place
FROM (SELECT *, COLUMNS($subgroup) AS subgroup FROM measured WHERE COLUMNS($first) IS NOT NULL)
WHERE subgroup + cell IS NOT NULL
