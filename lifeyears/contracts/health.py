"""Health-adjusted life expectancy."""

from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    SEX,
    YEAR,
    Contract,
    bounds,
    flag,
    integer,
    number,
    text,
    with_interval,
    years,
)

HRQL_COEFFICIENTS = Contract(
    "marts.hrql_coefficients",
    "The regression of health-related quality of life on age band and group.",
    key=(
        text("model", "The name of the [hrql] block."),
        text("term", "`constant`, or a dummy such as `age=20`."),
    ),
    values=(
        number("estimate", "The coefficient."),
        number("standard_error", "Its standard error.", low=0, nullable=True),
    ),
    section="hrql",
)

_DISTRIBUTION = (
    ANALYSIS,
    text("stratum", "The labels of the `by` columns, joined with ` / `; `all` without `by`."),
    text("distribution", "The group columns: their full crossing, or one of them."),
)
_SUBGROUP = text("subgroup", "The group's labels, joined with ` / `.")
_STRATUM = (YEAR.but(nullable=True), SEX.but(nullable=True))
_POPULATION = number("population", "The people in the age band.", low=0, nullable=True)

GROUP_CELLS = Contract(
    "staging.group_cells",
    "Mortality and quality of life by group and age band, pooled for each distribution.",
    key=(*_DISTRIBUTION, _SUBGROUP, AGE_START),
    values=(
        integer("position", "The subgroup's place in the declared order, or else in sort order."),
        flag("is_ordered", "Whether that order runs from most to least disadvantaged."),
        integer("age_end", "The age at which the next band starts.", nullable=True),
        _POPULATION,
        number("death_rate", "Deaths per person-year."),
        number("hrql", "The quality-of-life weight."),
    ),
)

HALE = Contract(
    "marts.hale",
    "Health-adjusted life expectancy of each group.",
    key=(*_DISTRIBUTION, _SUBGROUP, AGE_START),
    values=(
        *_STRATUM,
        _POPULATION,
        years("life_expectancy", "Years left, in any health."),
        *with_interval(years("estimate", "Years left, weighted by quality of life.", low=None)),
    ),
    section="hale",
)
STAGED_HALE = HALE.staged()

_MEASURED = number("estimate", "The measure's value; NULL where undefined.", nullable=True)
HALE_INEQUALITY = Contract(
    "marts.hale_inequality",
    "Inequality between the groups' HALE at the first age.",
    key=(
        *_DISTRIBUTION,
        text("measure", "The measure, as docs/methods.md defines it."),
        number("aversion", "Atkinson's ε or Kolm's α; NULL for the others.", low=0, nullable=True),
    ),
    values=(*_STRATUM, _MEASURED, *bounds(_MEASURED)),
    section="hale",
)
STAGED_INEQUALITY = HALE_INEQUALITY.staged()
