-- A row per analysis, year, sex, closed age interval and place on its frontier, ties included.
-- A stochastic or order-m frontier has no peers, so only its global frontier has setters.
WITH served AS (
    SELECT
        analysis, year, sex, age_start, peer AS location,
        count(*) FILTER (peer <> location) AS places_served
    FROM marts.frontier_peers
    GROUP BY analysis, year, sex, age_start, peer
)

SELECT
    analysis,
    year,
    sex,
    age_start,
    location,
    death_probability,
    death_probability = global_frontier AS sets_global,
    coalesce(places_served, 0) AS places_served,
    death_probability = 0 AS has_zero_deaths
FROM staging.mortality_frontier
JOIN marts.frontier_places USING (analysis, year, location)
LEFT JOIN served USING (analysis, year, sex, age_start, location)
WHERE
    may_be_peer
    AND global_frontier < 1
    AND death_probability <= local_frontier * (1 + 1e-12)
    AND (death_probability = global_frontier OR analysis IN (SELECT analysis FROM served))
