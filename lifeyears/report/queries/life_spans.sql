-- A row for each source, place, sex and year, from its table's first age. The page's other
-- questions about life tables read this as `life_spans`. A source keeps at most 600 places: those
-- at evenly spaced ranks of life expectancy, with the highest and the lowest.
WITH firsts AS (
    SELECT DISTINCT ON (source, location, year, sex) *
    FROM marts.lifespan_variation
    ORDER BY age_start
),

ranked AS (
    SELECT
        source,
        location,
        row_number() OVER (PARTITION BY source ORDER BY avg(life_expectancy), location) AS rank,
        count(*) OVER (PARTITION BY source) AS place_count
    FROM firsts
    GROUP BY source, location
)

SELECT
    firsts.*,
    place,
    is_aggregate,
    life_expectancy_lower,
    life_expectancy_upper,
    (rank - 1) % ceil(place_count / 600) = 0 OR rank = place_count AS is_shown
FROM firsts
JOIN ranked USING (source, location)
JOIN places USING (location)
LEFT JOIN (FROM marts.life_tables WHERE life_expectancy_lower IS NOT NULL)
    USING (source, location, year, sex, age_start)
