-- Revisions: changed sources, and each measure's largest move (see marts.revisions)
WITH latest AS (
    FROM marts.revisions WHERE revised_at = (SELECT built_at FROM marts.about)
)

SELECT
    measure,
    subject,
    CASE WHEN count(*) = 1 THEN min(item) ELSE count(*) || ' files' END || ' ' || change AS item,
    NULL AS previous,
    NULL AS current
FROM latest
WHERE rank IS NULL
GROUP BY measure, subject, change

UNION ALL
SELECT measure, subject, item, previous, current
FROM latest
WHERE rank = 1

ORDER BY current IS NOT NULL, measure <> 'life expectancy', measure LIKE 'HALE inequality%', measure, subject, item
