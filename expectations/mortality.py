"""The identities of avoidable mortality, and of gaps and changes in life expectancy."""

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
    "marts.partial_frontier": [
        equal(
            "comparators_give_a_frontier",
            "A place has an order-m frontier just when it has a comparator.",
            "(expected_minimum IS NOT NULL)::INTEGER",
            "(comparators > 0)::INTEGER",
        ),
    ],
    "marts.life_expectancy_gaps": [
        equal(
            "ages_add_up_to_the_gap",
            "The parts of all ages add up to the gap in life expectancy.",
            f"sum(estimate) OVER ({_PLACE}, comparator)",
            "gap",
        ),
        in_order(
            "nobody_outlives_a_frontier",
            "A gap to a frontier is never positive.",
            "CASE WHEN comparator IN ('local_frontier', 'global_frontier') THEN gap END",
            "0",
        ),
    ],
    "marts.life_expectancy_change": [
        equal(
            "causes_add_up_to_the_change",
            "Technology, resources, performance and the remainder add up to the change.",
            "technology + resources + performance + remainder",
            "change",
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
    "marts.frontier_places": [
        in_order(
            "a_peer_exists",
            "Every year's sample has a place that may be a peer.",
            "1",
            "count(*) FILTER (may_be_peer) OVER (PARTITION BY analysis, year)",
        ),
        in_order(
            "the_poorest_is_a_peer",
            "A place that is its own frontier may be a peer.",
            "is_poorest::INTEGER",
            "may_be_peer::INTEGER",
        ),
    ],
    "marts.frontier_setters": [
        equal(
            "the_lowest_risk_sets_the_global_frontier",
            "The setters of a global frontier are those with the interval's lowest risk.",
            "sets_global::INTEGER",
            "(death_probability = min(death_probability) "
            "OVER (PARTITION BY analysis, year, sex, age_start))::INTEGER",
        ),
    ],
    "marts.peer_influence": [
        in_order(
            "mean_shift_is_within_the_largest",
            "The others' average shift is no further from zero than the largest.",
            "abs(mean_shift)",
            "abs(largest_shift)",
        ),
    ],
    "marts.avoidable_deaths": [
        equal(
            "kinds_of_death_add_up",
            "Unavoidable, resource-limited and avoidable deaths add up to all deaths.",
            "unavoidable + resource_limited + avoidable",
            "deaths",
        ),
        equal(
            "the_whole_cohort_dies",
            "A cohort's deaths sum to 1 over the ages.",
            f"sum(deaths) OVER ({_PLACE})",
            "1",
        ),
        in_order(
            "the_local_frontier_raises_reply",
            "Mean RePLY is at most what it would be on the local frontier.",
            "mean_reply",
            "mean_reply_on_frontier",
        ),
    ],
    "marts.realization_summary": [
        in_order(
            "the_mean_is_within_the_range",
            "Minimum ≤ mean ≤ maximum, relative to the size of the values.",
            *(f"{name} / (1 + abs(mean))" for name in ("minimum", "mean", "maximum")),
        ),
    ],
    "marts.pooled_realization": [
        in_order(
            "groups_fit_in_the_world",
            "No group has more places than the world.",
            "places",
            "max(places) FILTER (dimension = 'all') OVER (PARTITION BY analysis, year)",
        ),
    ],
    "marts.regression": [
        in_order(
            "places_outnumber_terms",
            "A regression has more places than terms.",
            "1 + count(*) OVER (PARTITION BY analysis, year, measure, statistic)",
            "sample_size",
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
