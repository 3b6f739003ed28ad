"""Health-adjusted life expectancy."""

from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    LOCATION,
    SEX,
    YEAR,
    Contract,
    bounds,
    flag,
    integer,
    listing,
    number,
    share,
    text,
    with_interval,
    with_named_bounds,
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
        number("standard_error", "Its design-based or published error.", low=0, nullable=True),
    ),
)
HRQL_TERMS = HRQL_COEFFICIENTS.staged(
    extra=(
        flag("is_reference", "Whether the term is only implied, so that the mart leaves it out."),
        integer("position", "The term's place in each list of `covariances`."),
        listing("covariances", "DOUBLE", "With every term; NULL in a model with no errors."),
    )
)

HRQL_WEIGHTS = Contract(
    "staging.hrql_weights",
    "A published table's quality-of-life weights, in its own age bands.",
    key=(
        text("model", "The name of the [hrql] block."),
        text("labels", "The label in each of the block's `groups`, as JSON."),
        LOCATION.but(description="The place, as the table spells it.", nullable=True),
        SEX.but(nullable=True),
        YEAR.but(nullable=True),
        AGE_START,
    ),
    values=(
        number("hrql", "The weight, or one minus the prevalence."),
        number("hrql_se", "Its standard error.", nullable=True),
    ),
)

_STRATUM = text("stratum", "The labels of the `by` columns, joined with ` / `; `all` without `by`.")
_DISTRIBUTION = (
    ANALYSIS,
    _STRATUM,
    text("distribution", "The group columns: their full crossing, or one of them."),
)
_SUBGROUP = text("subgroup", "The group's labels, joined with ` / `; `all` without `groups`.")
_YEAR_AND_SEX = (YEAR.but(nullable=True), SEX.but(nullable=True))
_POPULATION = number(
    "population", "The people in the age band, added over pooled years.", low=0, nullable=True
)
_LIFE_EXPECTANCY = years("life_expectancy", "Years left, in any health. Never discounted.")
_HALE = years("estimate", "Years left, weighted by quality of life and any discount.", low=None)

GROUP_CELLS = Contract(
    "staging.group_cells",
    "Mortality and quality of life by age band, for the finest groups of each stratum.",
    key=(
        ANALYSIS,
        _STRATUM,
        text("labels", "The group's label in each column, as JSON."),
        AGE_START,
    ),
    values=(
        *_YEAR_AND_SEX,
        text("by_labels", "The stratum's label in each `by` column, as JSON."),
        text("name", "The group and its stratum, as messages name them."),
        integer("age_end", "The age at which the next band starts.", nullable=True),
        _POPULATION,
        integer("years_added", "The years that it adds up, where `by` lacks the file's years."),
        number("deaths", "The count of deaths, where the source has it.", nullable=True),
        number("death_rate", "Deaths per person-year; NULL where nobody lives.", nullable=True),
        number("hrql", "The quality-of-life weight, where the source has one.", nullable=True),
        number("hrql_se", "Its standard error.", nullable=True),
        number("stated_expectancy", "The file's own life expectancy, if any.", nullable=True),
    ),
)

HALE = Contract(
    "marts.hale",
    "Health-adjusted life expectancy of each group.",
    key=(*_DISTRIBUTION, _SUBGROUP, AGE_START),
    values=(*_YEAR_AND_SEX, _POPULATION, _LIFE_EXPECTANCY, *with_interval(_HALE)),
)

_RANK = integer("rank", "1 for the lowest HALE. Tied groups share their lowest rank.", low=1)
HALE_DISTRIBUTION = Contract(
    "marts.hale_distribution",
    "The groups in order of their HALE at the first age, with their shares of the population.",
    key=(*_DISTRIBUTION, _SUBGROUP),
    values=(
        *_YEAR_AND_SEX,
        AGE_START.but(description="The first age, at which the groups are compared."),
        _POPULATION.but(description="The group's people of all ages, added over pooled years."),
        share("population_share", "The group's share of the distribution.", nullable=True),
        _LIFE_EXPECTANCY,
        *with_interval(_HALE),
        *with_named_bounds(_RANK),
        share(
            "fractional_rank",
            "The share with lower HALE, plus half the share of this group and those tied with it.",
            nullable=True,
        ),
        integer("position", "The place in the declared `order`, or else in sort order.", low=1),
        share(
            "social_rank",
            "The fractional rank in the declared `order`, on which `sii` is the slope.",
            nullable=True,
        ),
    ),
)

_MEASURED = number("estimate", "The measure's value; NULL where undefined.", nullable=True)
HALE_INEQUALITY = Contract(
    "marts.hale_inequality",
    "Inequality between the groups' HALE at the first age.",
    key=(
        *_DISTRIBUTION,
        text("measure", "The measure, as docs/methods/health.md defines it."),
        number("aversion", "Atkinson's ε or Kolm's α; NULL for the others.", low=0, nullable=True),
    ),
    values=(*_YEAR_AND_SEX, _MEASURED, *bounds(_MEASURED)),
)

_PART = years("estimate", "The part of the gap that arises at this age in this way.", low=None)
HALE_DECOMPOSITION = Contract(
    "marts.hale_decomposition",
    "The gap in HALE between two groups, split by age and into mortality and quality of life.",
    key=(
        *_DISTRIBUTION,
        _SUBGROUP,
        text("comparator", "The subgroup whose HALE is subtracted."),
        AGE_START,
        text("component", "What differs at this age.", choices=("mortality", "quality_of_life")),
    ),
    values=(
        *_YEAR_AND_SEX,
        flag("is_default", "Whether the pair is the two ends that the measure `difference` uses."),
        years("gap", "The subgroup's HALE at the first age minus the comparator's.", low=None),
        _PART,
        *bounds(_PART),
    ),
)
