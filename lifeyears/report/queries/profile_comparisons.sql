-- A row for each row of `profile_measures`, with the unweighted means of the place's groups.
WITH of_peers AS (
    SELECT own.location, sex, measure, period, avg(estimate) AS peers_mean
    FROM (SELECT location, unnest(peers) AS peer FROM profile_places) AS own
    JOIN profile_measures AS theirs ON theirs.location = peer
    GROUP BY ALL
)

SELECT
    measures.*,
    place,
    peers_mean,
    if(region NOTNULL, avg(estimate) OVER (compared_in_region), NULL) AS region_mean,
    if(income_group NOTNULL, avg(estimate) OVER (compared_by_income), NULL) AS income_mean,
    count(*) OVER compared AS places,
    if(places > 1, avg(estimate) OVER compared, NULL) AS overall_mean,
    rank() OVER (compared ORDER BY round(estimate, 8) DESC) AS rank
FROM profile_measures AS measures
JOIN profile_places USING (location)
LEFT JOIN of_peers
    ON (of_peers.location, of_peers.sex, of_peers.measure) = (measures.location, measures.sex, measures.measure)
    AND of_peers.period IS NOT DISTINCT FROM measures.period
WINDOW
    compared AS (PARTITION BY measures.sex, measures.measure, measures.period),
    compared_in_region AS (PARTITION BY measures.sex, measures.measure, measures.period, region),
    compared_by_income AS (PARTITION BY measures.sex, measures.measure, measures.period, income_group)
