-- One row for all of `households`: counts of what is odd, and logged amounts in small and large ones.
WITH logged AS (
    SELECT
        *,
        CASE WHEN welfare_level > 0 THEN ln(welfare_level::DOUBLE) END AS welfare,
        CASE WHEN line_level > 0 THEN ln(line_level::DOUBLE) END AS national_line
    FROM households
),

by_size AS (
    SELECT
        household_size >= 4 AS is_large,
        {count: count(welfare), mean: avg(welfare), variance: var_pop(welfare)} AS welfare,
        {
            count: count(national_line), mean: avg(national_line), variance: var_pop(national_line)
        } AS national_line
    FROM logged
    WHERE household_size <> 3
    GROUP BY is_large
)

SELECT
    count(*) AS households,
    sum(household_size)::BIGINT AS members,
    count(*) FILTER (household_size > 1) AS shared,
    count(*) FILTER (household_size > 1 AND is_on_one_row) AS on_one_row,
    count(*) FILTER (household_size > 1 AND is_of_one_age) AS of_one_age,
    count(*) FILTER (welfare_differs) AS welfare_differs,
    count(*) FILTER (scale_differs) AS scale_differs,
    count(*) FILTER (line_differs) AS line_differs,
    count(*) FILTER (size_differs) AS size_differs,
    count(*) FILTER (is_scattered) AS scattered,
    count(*) FILTER (is_in_pairs) AS in_pairs,
    (SELECT list({welfare: welfare, national_line: national_line} ORDER BY is_large) FROM by_size)
        AS by_size
FROM households
