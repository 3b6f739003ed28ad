"""The identities of poverty-free life expectancy."""

from lifeyears.expectations.rule import equal, in_order

RULES = {
    "marts.pfle": [
        in_order("pfle_is_within_life", "PFLE ≤ life expectancy.", "estimate", "life_expectancy"),
        equal(
            "intervals_have_a_source",
            "There is an interval exactly when `uncertainty` names a source for it.",
            "(lower IS NULL)::INTEGER",
            "(uncertainty = 'none')::INTEGER",
        ),
    ],
}
