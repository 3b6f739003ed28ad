"""The identities of an appraisal of policies, and of QALY shortfall."""

from lifeyears.expectations.rule import Rule, equal, in_order

_POLICY = "OVER (PARTITION BY analysis, policy)"
_CURVE = "OVER (PARTITION BY analysis, policy, family ORDER BY aversion)"
_RIVALS = "PARTITION BY analysis, family, aversion"
_PAIR = "OVER (PARTITION BY analysis, least(policy, comparator), greatest(policy, comparator))"


def _measure(name: str) -> str:
    return f"max(estimate) FILTER (measure = '{name}') {_POLICY}"


def _close(name: str, description: str, left: str, right: str, size: str) -> Rule:
    """Totals over a country run to billions, so rounding is judged against their size."""
    return equal(name, description, f"(({left}) - ({right})) / (1 + {size})", "0")


def _bounds(name: str, *columns: str) -> Rule:
    description = "Each lower bound is at most its upper bound."
    rules = (in_order(name, description, f"{each}_lower", f"{each}_upper") for each in columns)
    return Rule(name, description, tuple(limit for rule in rules for limit in rule.limits))


RULES = {
    "marts.appraisal_groups": [
        _close(
            "net_benefit_is_what_is_left",
            "A group's net benefit is its benefit minus its opportunity cost.",
            "net_benefit",
            "benefit - opportunity_cost",
            size="abs(benefit) + abs(opportunity_cost)",
        ),
        _close(
            "health_gains_the_net_benefit",
            "Health after a policy is health before it plus the net benefit per head.",
            "health_after",
            "health_before + net_benefit / population",
            size="health_after",
        ),
        _bounds("group_bounds_are_ordered", "net_benefit"),
    ],
    "marts.appraisal_effects": [
        _close(
            "total_net_benefit_is_what_is_left",
            "A policy's net benefit is its benefit minus its opportunity cost.",
            _measure("net_benefit"),
            f"{_measure('benefit')} - {_measure('opportunity_cost')}",
            size=f"abs({_measure('benefit')}) + abs({_measure('opportunity_cost')})",
        ),
        _close(
            "icer_is_cost_over_benefit",
            "The incremental cost-effectiveness ratio times the benefit is the cost.",
            f"{_measure('icer')} * {_measure('benefit')}",
            _measure("cost"),
            size=f"abs({_measure('cost')})",
        ),
    ],
    "marts.appraisal_welfare": [
        _close(
            "equity_impact_is_the_rest",
            "The change in the EDE is the net benefit, which is its value with no aversion, plus "
            "the equity impact.",
            "ede_change",
            f"first(ede_change) {_CURVE} + equity_impact",
            size="abs(ede_change) + abs(equity_impact)",
        ),
        in_order(
            "equivalent_falls_with_aversion",
            "The EDE does not rise as aversion grows.",
            "ede",
            f"lag(ede) {_CURVE}",
            room=1e-6,
        ),
        in_order(
            "rank_follows_the_equivalent",
            "A policy with a higher EDE does not rank below one with a lower.",
            f"lag(rank) OVER ({_RIVALS} ORDER BY ede_change DESC, rank)",
            "rank",
        ),
        equal(
            "some_policy_is_best",
            "The policies' probabilities of being best add up to 1.",
            f"sum(probability_best) OVER ({_RIVALS})",
            "1",
        ),
        _bounds("welfare_bounds_are_ordered", "ede_change", "equity_impact"),
    ],
    "marts.appraisal_weights": [
        equal(
            "healthiest_group_has_weight_one",
            "The lowest equity weight is 1.",
            f"min(weight) OVER ({_RIVALS})",
            "1",
        ),
    ],
    "marts.appraisal_comparisons": [
        in_order(
            "dominance_runs_one_way",
            "Two policies do not dominate each other.",
            f"greatest(sum(pareto::INTEGER) {_PAIR}, sum(generalised_lorenz::INTEGER) {_PAIR})",
            "1",
        ),
        equal(
            "switches_are_mutual",
            "Two policies change rank at the same aversion, whichever is the comparator.",
            f"max(coalesce(atkinson_switch, -1)) {_PAIR} + max(coalesce(kolm_switch, -1)) {_PAIR}",
            "coalesce(atkinson_switch, -1) + coalesce(kolm_switch, -1)",
        ),
    ],
    "marts.shortfall": [
        equal(
            "shortfall_is_what_is_lost",
            "The absolute shortfall is the general population's QALYs minus the patients'.",
            "absolute",
            "qale - qalys",
        ),
        equal(
            "proportion_is_of_the_expectancy",
            "The proportional shortfall is the absolute one over the general population's QALYs.",
            "proportional * qale",
            "absolute",
        ),
        equal(
            "severity_follows_the_shortfall",
            "The severity weight is the higher of those that the two shortfalls earn.",
            "severity_weight",
            "CASE WHEN round(absolute, 9) >= 18 OR round(proportional, 9) >= 0.95 THEN 1.7 "
            "WHEN round(absolute, 9) >= 12 OR round(proportional, 9) >= 0.85 THEN 1.2 ELSE 1 END",
        ),
        _bounds("shortfall_bounds_are_ordered", "absolute", "proportional"),
    ],
}
