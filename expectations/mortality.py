"""The identities of avoidable mortality."""

from lifeyears.expectations.rule import equal, in_order

_PLACE = "PARTITION BY analysis, year, location, sex"


def _mean_of(measure: str) -> str:
    return f"max(estimate) FILTER (measure = '{measure}' AND statistic = 'mean') OVER ({_PLACE})"


RULES = {
    "marts.mortality_frontier": [
        in_order(
            "frontiers_are_ordered",
            "Global ≤ local ≤ observed risk.",
            "global_frontier",
            "coalesce(local_frontier, global_frontier)",
            "death_probability",
        ),
    ],
    "marts.frontier_peers": [
        equal(
            "peer_weights_sum_to_one",
            "The weights of a place's peers sum to 1.",
            f"sum(weight) OVER ({_PLACE}, age_start)",
            "1",
        ),
    ],
    "marts.realization": [
        in_order(
            "reply_is_at_most_rcply",
            "Mean RePLY ≤ mean RCPLY ≤ 1.",
            _mean_of("reply"),
            _mean_of("rcply"),
            "1",
        ),
        in_order(
            "gini_is_at_most_one",
            "A Gini coefficient is at most 1.",
            "CASE WHEN statistic = 'gini' THEN estimate END",
            "1",
        ),
    ],
}
