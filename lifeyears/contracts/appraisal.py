"""The appraisal of policies on the distribution of health, and QALY shortfall."""

from typing import Any

from lifeyears.contracts.table import (
    ANALYSIS,
    Column,
    Contract,
    bounds,
    flag,
    integer,
    number,
    share,
    text,
    with_named_bounds,
    years,
)


def _qalys(name: str, description: str, **rules: Any) -> Column:
    return number(name, description, unit="quality-adjusted life years (QALYs)", **rules)


_POLICY = text("policy", "The policy's name. `baseline` is the policy of changing nothing.")
_SUBGROUP = text("subgroup", "The group's labels, joined with ` / `.")
_AVERSION = (
    text("family", "The social welfare function.", choices=("atkinson", "kolm")),
    number("aversion", "The aversion to inequality: Atkinson's ε or Kolm's α.", low=0),
)
_IS_DECLARED = flag("is_declared", "Whether the aversion is the block's own, or only for a curve.")

APPRAISAL_GROUPS = Contract(
    "marts.appraisal_groups",
    "What each policy gives to each group, and what its cost takes away.",
    key=(ANALYSIS, _POLICY, _SUBGROUP),
    values=(
        integer("position", "The place in the declared `order`, or else in sort order.", low=1),
        number("population", "The people in the group.", low=0),
        years("health_before", "The group's health-adjusted life expectancy at the baseline."),
        number("recipients", "The eligible people who take the policy up.", low=0),
        _qalys("benefit", "What the group's recipients gain in all."),
        _qalys("opportunity_cost", "What the group loses as the cost displaces other care."),
        *with_named_bounds(_qalys("net_benefit", "The benefit minus the opportunity cost.")),
        years("health_after", "`health_before` plus the net benefit per head."),
    ),
)

MEASURES = (
    "benefit",
    "cost",
    "opportunity_cost",
    "net_benefit",
    "icer",
    "sii_change",
    "sii_by_health_change",
)
_EFFECT = number(
    "estimate",
    "The effect: money for `cost`, money per QALY for `icer`, years for the change in a slope "
    "index, and otherwise QALYs. NULL where undefined.",
    nullable=True,
)
APPRAISAL_EFFECTS = Contract(
    "marts.appraisal_effects",
    "Each policy's effects on the whole population, against the baseline.",
    key=(ANALYSIS, _POLICY, text("measure", "What is measured.", choices=MEASURES)),
    values=(_EFFECT, *bounds(_EFFECT)),
)

APPRAISAL_WELFARE = Contract(
    "marts.appraisal_welfare",
    "How good each policy is at each aversion to inequality.",
    key=(ANALYSIS, _POLICY, *_AVERSION),
    values=(
        _IS_DECLARED,
        years("ede", "The equally distributed equivalent (EDE) of health after the policy."),
        *with_named_bounds(_qalys("ede_change", "The change in the EDE, times the population.")),
        *with_named_bounds(_qalys("equity_impact", "`ede_change` minus the net benefit.")),
        text(
            "quadrant",
            "The signs of the net benefit and then of the equity impact; NULL if either is zero.",
            choices=("win-win", "win-lose", "lose-win", "lose-lose"),
            nullable=True,
        ),
        integer("rank", "1 plus the number of policies with a higher EDE.", low=1),
        share(
            "probability_best",
            "The share of the draws in which the policy ranks first, with ties split; NULL when "
            "nothing is drawn.",
            nullable=True,
        ),
    ),
)

APPRAISAL_WEIGHTS = Contract(
    "marts.appraisal_weights",
    "The equity weights that each aversion implies at the baseline.",
    key=(ANALYSIS, _SUBGROUP, *_AVERSION),
    values=(
        _IS_DECLARED,
        number(
            "weight",
            "The worth of a small gain to the group, where the healthiest group's is 1; NULL if "
            "it is too large to store.",
            low=1,
            nullable=True,
        ),
    ),
)

APPRAISAL_COMPARISONS = Contract(
    "marts.appraisal_comparisons",
    "Each ordered pair of policies: whether one dominates, and where their ranking changes.",
    key=(ANALYSIS, _POLICY, text("comparator", "The policy with which it is compared.")),
    values=(
        flag("pareto", "Whether `policy` leaves no group less healthy, and some group healthier."),
        flag(
            "generalised_lorenz",
            "Whether the generalised Lorenz curve of `policy` is nowhere lower, and somewhere "
            "higher.",
        ),
        *(
            number(
                f"{family}_switch",
                f"The lowest {symbol} at which the two change rank; NULL if they do not by {end}.",
                low=0,
                high=end,
                nullable=True,
            )
            for family, symbol, end in (("atkinson", "ε", 100), ("kolm", "α", 2))
        ),
    ),
)

SHORTFALL = Contract(
    "marts.shortfall",
    "The health that each group of patients loses to its condition, and NICE's severity weight.",
    key=(ANALYSIS, _SUBGROUP.but(description="The patients' labels; `all` without `groups`.")),
    values=(
        years("age", "The patients' age."),
        share("female", "The share of the patients who are women."),
        share("discount_rate", "The yearly rate at which the [hale] block discounts."),
        _qalys("qale", "What the general population of that age and sex has left.", low=0),
        _qalys("qalys", "What the patients have left under current care."),
        *with_named_bounds(_qalys("absolute", "The absolute shortfall: `qale` minus `qalys`.")),
        *with_named_bounds(
            number("proportional", "The absolute shortfall over `qale`.", unit="ratio")
        ),
        number("severity_weight", "NICE's weight on a QALY: 1, 1.2 or 1.7.", low=1, high=1.7),
        share(
            "severity_probability",
            "The share of the draws that give this weight; NULL when nothing is drawn.",
            nullable=True,
        ),
    ),
)
