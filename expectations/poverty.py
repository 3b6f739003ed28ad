"""The identities of poverty-free life expectancy."""

from lifeyears.expectations.rule import Rule, equal, in_order

_PLACE = "analysis, survey, location, year, source, poverty_line"
_AGE = f"{_PLACE}, sex, age_start"
_COUNTRIES = "analysis, source, poverty_line, basis, sex"
_GROUP = f"{_COUNTRIES}, dimension, country_group, weighting"


def _beside(column: str, value: str, key: str) -> str:
    """The estimate of the row that shares `key` with this one, and has `value` in `column`."""
    return f"max(estimate) FILTER ({column} = '{value}') OVER (PARTITION BY {key})"


def _within_life(name: str) -> Rule:
    return in_order(name, "PFLE ≤ life expectancy.", "estimate", "life_expectancy")


def _years_add_up(name: str, key: str) -> Rule:
    pfle, poor, life = (
        _beside("measure", each, key) for each in ("pfle", "years_in_poverty", "life_expectancy")
    )
    return equal(name, "PFLE + years in poverty = life expectancy.", f"{pfle} + {poor}", life)


RULES = {
    "marts.poverty_measures": [
        in_order(
            "poverty_measures_fall",
            "Severity ≤ gap ≤ headcount.",
            *(
                _beside("measure", each, "survey, poverty_line, dimension, subgroup")
                for each in ("severity", "gap", "headcount")
            ),
        )
    ],
    "marts.pfle_health": [
        equal(
            "states_add_up",
            "The four states add up to life expectancy.",
            f"sum(estimate) OVER (PARTITION BY {_AGE})",
            "life_expectancy",
        ),
        equal(
            "states_out_of_poverty_are_pfle",
            "The two states out of poverty add up to PFLE.",
            f"sum(estimate) FILTER (state LIKE '%not_poor') OVER (PARTITION BY {_AGE})",
            "pfle",
        ),
        equal(
            "excess_is_the_difference",
            "The years if independent + the excess = the estimate.",
            "if_independent + excess",
            "estimate",
        ),
    ],
    "marts.pfle": [
        _within_life("pfle_is_within_life"),
        equal(
            "years_in_poverty_are_the_rest",
            "PFLE + years in poverty = life expectancy.",
            "estimate + years_in_poverty",
            "life_expectancy",
        ),
        equal(
            "intervals_have_a_source",
            "There is an interval exactly when `uncertainty` names a source for it.",
            "(lower IS NULL)::INTEGER",
            "(uncertainty = 'none')::INTEGER",
        ),
    ],
    "marts.pfle_sex_gaps": [_years_add_up("sex_gaps_add_up", f"{_PLACE}, age_start")],
    "marts.pfle_counterfactuals": [
        _within_life("counterfactual_is_within_life"),
        equal(
            "scenarios_share_a_baseline",
            "Each scenario less its gain is the same PFLE.",
            "estimate - gain",
            f"min(estimate - gain) OVER (PARTITION BY {_PLACE}, sex, age_start)",
        ),
    ],
    "marts.pfle_adjusted": [
        in_order(
            "severity_costs_less_than_gap",
            "PFLE by gap ≤ PFLE by severity ≤ life expectancy.",
            _beside("weighting", "gap", f"{_PLACE}, sex, age_start"),
            "estimate",
            "life_expectancy",
        )
    ],
    "marts.pfle_subgroups": [_within_life("subgroup_is_within_life")],
    "marts.pfle_averages": [_years_add_up("averages_add_up", _GROUP)],
    "marts.pfle_ranks": [
        equal(
            "ranks_are_a_permutation",
            "The ranks of n countries have the mean (n + 1) / 2.",
            f"avg(estimate) OVER (PARTITION BY {_COUNTRIES})",
            "(countries + 1) / 2",
        )
    ],
    "marts.pfle_rank_differences": [
        equal(
            "rank_differences_cancel",
            "The places that some countries gain, others lose.",
            f"sum(estimate) OVER (PARTITION BY {_COUNTRIES}, indicator)",
            "0",
        )
    ],
}
