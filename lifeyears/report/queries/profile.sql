-- A row for each place, sex and measure, in the place's latest year.
WITH remarks AS (
    SELECT
        own.location,
        nullif(concat_ws(
            ' ', 'Region: ' || own.region || '.', 'Income group: ' || own.income_group || '.',
            'Peers, the nearest in ' || own.indicator || ': '
                || string_agg(peer.place, '; ' ORDER BY peer.place) || '.'
        ), '') AS remark
    FROM profile_places AS own
    LEFT JOIN (SELECT location, unnest(peers) AS other FROM profile_places) AS pairs USING (location)
    LEFT JOIN profile_places AS peer ON peer.location = other
    GROUP BY own.location, own.region, own.income_group, own.indicator
)

SELECT
    place,
    sex,
    measure,
    year,
    estimate,
    lower,
    upper,
    peers_mean,
    income_mean,
    region_mean,
    overall_mean,
    if(places > 1, rank || ' of ' || places, NULL) AS standing,
    remark
FROM profile_comparisons
JOIN remarks USING (location)
QUALIFY row_number() OVER (PARTITION BY location, sex, measure ORDER BY year DESC) = 1
ORDER BY place, sex, position, measure
