-- A row per household of `answers`: its size, its amounts, and what is odd about its members.
-- A comparison whose parameter is false has no use, and then costs nothing.
SELECT
    household,
    count(*)::INTEGER AS household_size,
    max(welfare)::FLOAT AS welfare_level,
    max(national_line)::FLOAT AS line_level,
    count(welfare) = 1 AS is_on_one_row,
    max(welfare) - min(welfare) > 1e-6 * greatest(max(welfare), -min(welfare))
        AS welfare_differs,
    $has_scale AND max(equivalence_scale) > 1.000001 * min(equivalence_scale) AS scale_differs,
    $line_is_per_household AND max(national_line) > 1.000001 * min(national_line) AS line_differs,
    $has_stated_size AND max(stated_size) <> count(*) AS size_differs,
    min(hash(stratum, psu)) <> max(hash(stratum, psu)) AS is_scattered,
    min(age) = max(age) AS is_of_one_age,
    -- Equal hashes cancel each other.
    bit_xor(hash(age, sex)) = 0 AND min(age) < max(age) AS is_in_pairs
FROM answers
WHERE household IS NOT NULL
GROUP BY household
