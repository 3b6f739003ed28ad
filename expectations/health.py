"""The identities of health-adjusted life expectancy."""

from lifeyears.expectations.rule import equal, in_order

_DISTRIBUTION = "OVER (PARTITION BY analysis, stratum, distribution)"
_PAIR = "OVER (PARTITION BY analysis, stratum, distribution, subgroup, comparator)"

RULES = {
    "marts.hale": [
        in_order("hale_is_within_life", "HALE ≤ life expectancy.", "estimate", "life_expectancy"),
    ],
    "marts.hale_distribution": [
        equal(
            "population_shares_add_up",
            "A distribution's population shares add up to 1.",
            f"sum(population_share) {_DISTRIBUTION}",
            "1",
        ),
        equal(
            "fractional_ranks_are_centred",
            "The population's mean fractional rank is one half.",
            f"sum(population_share * fractional_rank) {_DISTRIBUTION}",
            "0.5",
        ),
    ],
    "marts.hale_inequality": [
        in_order(
            "equivalent_is_at_most_mean",
            "An equally distributed equivalent is at most the mean.",
            "CASE WHEN measure IN ('atkinson_ede', 'kolm_ede') THEN estimate END",
            f"max(estimate) FILTER (measure = 'mean') {_DISTRIBUTION}",
            room=1e-6,
        ),
    ],
    "marts.hale_decomposition": [
        equal(
            "parts_add_up_to_the_gap",
            "The parts of a gap in HALE add up to it.",
            f"sum(estimate) {_PAIR}",
            "gap",
        ),
    ],
}
