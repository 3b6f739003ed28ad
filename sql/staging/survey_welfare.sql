-- A row per person of `people`, with their household's welfare for each head and each adult.
SELECT
    stratum,
    psu,
    cell,
    weight,
    CASE WHEN $is_per_household THEN welfare / household_size ELSE welfare END AS per_head,
    CASE WHEN $is_per_household THEN welfare ELSE welfare * household_size END
        / equivalence_scale AS per_adult,
    national_line,
    poor = 1 AS is_flagged,
    COLUMNS('^subgroup_')
FROM people_in_households
