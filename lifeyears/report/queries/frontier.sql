-- A row for each input, year, sex, closed age band and place: its risk, its frontier and its peers.
WITH bands AS (
    SELECT
        *,
        lead(age_start) OVER (PARTITION BY analysis, year ORDER BY age_start) - 1 AS last_age
    FROM (SELECT DISTINCT analysis, year, age_start FROM marts.mortality_frontier)
),

inputs AS (
    SELECT
        *,
        count(*) OVER (PARTITION BY analysis, year, location) AS input_count,
        analysis IN (SELECT analysis FROM marts.partial_frontier) AS is_order_m
    FROM marts.frontier_inputs
),

mixes AS (
    SELECT
        analysis, year, sex, age_start, peers.location,
        array_to_string(list_sort(list(place)), '; ') AS peers
    FROM marts.frontier_peers AS peers
    JOIN places ON places.location = peer
    GROUP BY analysis, year, sex, age_start, peers.location
),

setters AS (
    SELECT
        analysis, year, sex, age_start,
        'On the frontier: ' || string_agg(place, '; ' ORDER BY place) || '.' || if(
            bool_or(has_zero_deaths), ' It rests on a place where nobody died at this age.', ''
        ) AS remark
    FROM marts.frontier_setters
    JOIN places USING (location)
    GROUP BY analysis, year, sex, age_start
)

SELECT
    analysis,
    indicator,
    year,
    sex,
    age_start,
    age_start || if(last_age > age_start, '–' || last_age, '') AS ages,
    place,
    value,
    is_logged AND value > 0 AS is_logged,
    'Resources: ' || coalesce(indicator_title, indicator) AS axis_title,
    1000 * risks.death_probability AS risk,
    1000 * local_frontier AS frontier,
    peers,
    if(is_order_m, NULL, places_served) AS places_served,
    -- Only DEA on one input has a frontier that is a line in this plane.
    input_count = 1 AND peers IS NOT NULL AND may_be_peer AS is_on_line,
    concat_ws(
        ' ',
        if(is_order_m, 'A dash is a place’s order-m frontier, or its own risk if lower.', remark),
        if(input_count > 1, 'A dash is a place’s frontier on all its resources.', NULL)
    ) AS remark
FROM marts.mortality_frontier AS risks
JOIN bands USING (analysis, year, age_start)
JOIN inputs USING (analysis, year, location)
LEFT JOIN indicator_titles USING (indicator)
JOIN marts.frontier_places USING (analysis, year, location)
JOIN places USING (location)
LEFT JOIN mixes USING (analysis, year, sex, age_start, location)
LEFT JOIN marts.frontier_setters USING (analysis, year, sex, age_start, location)
LEFT JOIN setters USING (analysis, year, sex, age_start)
WHERE last_age IS NOT NULL
ORDER BY ALL
