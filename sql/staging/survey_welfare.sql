-- A row per row of `people`, with welfare and the national line for each head or each adult.
-- A row that is a whole household weighs as much as all its members, who share the first cell.
SELECT
    psu,
    person,
    size::FLOAT AS size,
    CASE WHEN $has_ages THEN cell WHEN weight * size IS NOT NULL THEN 0::SMALLINT END AS cell,
    weight * size AS weight,
    CASE WHEN $is_per_household THEN welfare / household_size ELSE welfare END AS per_head,
    CASE WHEN $is_per_household THEN welfare ELSE welfare * household_size END
        / equivalence_scale AS per_adult,
    CASE
        WHEN NOT $line_is_per_household THEN national_line
        WHEN $is_equivalised THEN national_line / equivalence_scale
        ELSE national_line / household_size
    END AS national_line,
    poor = 1 AS is_flagged,
    stated_poor = 1 AS is_stated_poor,
    -- Without ids, those in a sampling unit who have the same welfare may be one household.
    CASE
        WHEN household IS NOT NULL THEN hash(household)
        WHEN $has_ages AND welfare IS NOT NULL THEN hash(welfare)
        ELSE person::UBIGINT
    END AS home,
    COLUMNS('^subgroup_'),
    healthy::SMALLINT AS subgroup_health
FROM people_in_households
