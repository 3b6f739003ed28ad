"""The identities of health-adjusted life expectancy."""

from lifeyears.expectations.rule import in_order

_MEAN = (
    "max(estimate) FILTER (measure = 'mean') OVER (PARTITION BY analysis, stratum, distribution)"
)

RULES = {
    "marts.hale": [
        in_order("hale_is_within_life", "HALE ≤ life expectancy.", "estimate", "life_expectancy"),
    ],
    "marts.hale_inequality": [
        in_order(
            "equivalent_is_at_most_mean",
            "An equally distributed equivalent is at most the mean.",
            "CASE WHEN measure IN ('atkinson_ede', 'kolm_ede') THEN estimate END",
            _MEAN,
            room=1e-6,
        ),
    ],
}
