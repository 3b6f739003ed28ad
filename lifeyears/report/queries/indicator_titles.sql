-- A row for each [indicators] block, with the words for an axis. Other queries join this.
SELECT
    source[length('indicators.') + 1 :] AS indicator,
    coalesce(min(title), indicator || ', in its source’s unit') AS indicator_title
FROM marts.sources
WHERE starts_with(source, 'indicators.')
GROUP BY source
