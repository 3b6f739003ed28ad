"""Avoidable mortality, and gaps and changes in life expectancy."""

from dataclasses import replace

from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    LOCATION,
    SEX,
    SOURCE,
    YEAR,
    Contract,
    bounds,
    flag,
    integer,
    number,
    share,
    text,
    years,
)

_ONE_SEX = SEX.but(choices=("female", "male"))
_INTERVAL = (ANALYSIS, YEAR, LOCATION, _ONE_SEX, AGE_START)
_RISK = share("death_probability", "The place's own chance of dying in the interval.")
_MEASURE = text("measure", "How a death is scored.", choices=("aad", "reply", "rcply"))
_STATISTIC = text("statistic", "The summary.", choices=("mean", "gini", "wagstaff", "erreygers"))
_ESTIMATE = number(
    "estimate", "Years for mean AAD, otherwise 0 to 1. NULL where undefined.", low=0, nullable=True
)

FRONTIER_PLACES = Contract(
    "marts.frontier_places",
    "The places in each year's sample.",
    key=(ANALYSIS, YEAR, LOCATION),
    values=(
        SOURCE,
        number("population", "From the `population` indicator.", low=0, nullable=True),
        flag("may_be_peer", "Whether it may set a frontier: false if `min_population` bars it."),
        flag(
            "is_poorest",
            "Whether it is its own frontier for want of anybody poorer, so that its RCPLY means "
            "nothing. False under a stochastic frontier that could be fitted.",
        ),
    ),
)
FRONTIER_SAMPLE = replace(
    FRONTIER_PLACES.staged(without=("is_poorest",)), name="staging.frontier_sample"
)

FRONTIER_INPUTS = Contract(
    "marts.frontier_inputs",
    "The resources by which each place is judged.",
    key=(ANALYSIS, YEAR, LOCATION, text("indicator", "The name of the [indicators] block.")),
    values=(
        number("value", "The mean over the years before, in the publisher's unit, not logged."),
        flag("is_logged", "Whether the frontier is fitted on its logarithm."),
    ),
)

MORTALITY_FRONTIER = Contract(
    "marts.mortality_frontier",
    "Each place's risk of dying beside the lowest reached with its resources, and anywhere.",
    key=_INTERVAL,
    values=(
        _RISK,
        share("local_frontier", "The lowest at its resources; NULL with no peer.", nullable=True),
        share("global_frontier", "The lowest in the sample."),
        share("efficiency", "Survival over the local frontier's; NULL when open.", nullable=True),
        flag("is_set_by_zero", "Whether the global frontier is that of a place with no deaths."),
    ),
)
STAGED_FRONTIER = MORTALITY_FRONTIER.staged(without=("efficiency", "is_set_by_zero"))

PARTIAL_FRONTIER = Contract(
    "marts.partial_frontier",
    "The order-m frontier in the closed intervals, before it is capped at the place's own risk. "
    "Only that method fills it.",
    key=_INTERVAL,
    values=(
        integer("comparators", "The allowed peers that have no more of any input.", low=0),
        share(
            "expected_minimum",
            "The lowest risk to expect among m comparators; NULL with none.",
            nullable=True,
        ),
        flag("beats_frontier", "Whether the place's own risk is lower still.", nullable=True),
    ),
)

FRONTIER_PEERS = Contract(
    "marts.frontier_peers",
    "The places whose mix sets each local frontier, in the closed intervals. A place that may not "
    "be a peer can do better than its mix, and its frontier is then its own risk.",
    key=(*_INTERVAL, LOCATION.but(name="peer", description="A place in the mix.")),
    values=(share("weight", "The peer's part of the mix."),),
)

FRONTIER_SETTERS = Contract(
    "marts.frontier_setters",
    "The places that lie on each closed interval's frontier (the RCPLY paper's Table 1).",
    key=(ANALYSIS, YEAR, _ONE_SEX, AGE_START, LOCATION),
    values=(
        _RISK,
        flag("sets_global", "Whether its risk is the global frontier too."),
        integer("places_served", "How many other places have it as a peer.", low=0),
        flag("has_zero_deaths", "Whether it is there because nobody died, as in a tiny place."),
    ),
)

PEER_INFLUENCE = Contract(
    "marts.peer_influence",
    "How far the other places' mean RCPLY moves when a peer is left out of the sample.",
    key=(ANALYSIS, YEAR, LOCATION.but(name="peer", description="The place left out."), SEX),
    values=(
        number("mean_shift", "The others' average change.", low=-1, high=1),
        number("largest_shift", "The change that is furthest from zero.", low=-1, high=1),
        LOCATION.but(name="most_moved", description="Whose that is; NULL if none.", nullable=True),
    ),
)

AVOIDABLE_DEATHS = Contract(
    "marts.avoidable_deaths",
    "A birth cohort's deaths by age, in three kinds (the RCPLY paper's Figures 5 and 6). What "
    "needs a local frontier is NULL where there is none.",
    key=_INTERVAL,
    values=(
        share("deaths", "The share of the cohort that dies in the interval."),
        share("unavoidable", "The part that would die at the global frontier's risk."),
        share("resource_limited", "The further part at the local frontier's.", nullable=True),
        share("avoidable", "The rest: avoidable with the place's own resources.", nullable=True),
        share(
            "performance_share",
            "Avoidable deaths over all that are not unavoidable; NULL when there are none.",
            nullable=True,
        ),
        share("mean_reply", "The mean RePLY of these deaths; NULL with none.", nullable=True),
        share("mean_reply_on_frontier", "The same at the local frontier's risk.", nullable=True),
    ),
)

REALIZATION = Contract(
    "marts.realization",
    "Age at death (AAD), and the share of potential life years realized against the global "
    "frontier (RePLY) and the local one (RCPLY): each one's mean and inequality.",
    key=(ANALYSIS, YEAR, LOCATION, SEX, _MEASURE, _STATISTIC),
    values=(_ESTIMATE, *bounds(_ESTIMATE)),
)

_AVERAGE = number("mean", "The unweighted mean of the places.", nullable=True)
REALIZATION_SUMMARY = Contract(
    "marts.realization_summary",
    "Each statistic and each input across places (the RCPLY paper's Table 2).",
    key=(
        ANALYSIS,
        YEAR,
        SEX,
        text("measure", "aad, reply or rcply; for an input, the indicator's name."),
        _STATISTIC.but(choices=(*_STATISTIC.choices, "input")),
    ),
    values=(
        integer("places", "The places for which it is defined.", low=0),
        _AVERAGE,
        *bounds(_AVERAGE),
        number("standard_deviation", "With n − 1 in the denominator.", low=0, nullable=True),
        number("coefficient_of_variation", "The standard deviation over the mean.", nullable=True),
        number("minimum", "The lowest place's value.", nullable=True),
        number("maximum", "The highest place's value.", nullable=True),
    ),
)
AVERAGE_BOUNDS = Contract(
    "staging.average_bounds",
    "The interval of each statistic's mean across places, taken draw by draw.",
    key=(ANALYSIS, YEAR, SEX, _MEASURE, _STATISTIC),
    values=(_AVERAGE.but(name="estimate"), *bounds(_AVERAGE)),
)

POOLED_REALIZATION = Contract(
    "marts.pooled_realization",
    "AAD and RePLY in the world, each region and each income group, taken as one population, so "
    "that inequality between its places counts. Empty without `population`.",
    key=(
        ANALYSIS,
        YEAR,
        text("dimension", "What places are grouped by.", choices=("all", "region", "income_group")),
        text("country_group", "The region or income group; `all` for the world."),
        SEX,
        _MEASURE.but(choices=("aad", "reply")),
        _STATISTIC,
    ),
    values=(
        _ESTIMATE,
        *bounds(_ESTIMATE),
        integer("places", "The sample's places in the group.", low=1),
        number("population", "Their population, of both sexes.", low=0),
    ),
)

REGRESSION = Contract(
    "marts.regression",
    "Least squares of each mean and index on covariates (the RCPLY paper's Table 3).",
    key=(ANALYSIS, YEAR, _MEASURE, _STATISTIC, text("term", "A covariate, or `constant`.")),
    values=(
        text("frontier", "The name of the [frontier] block whose results are regressed."),
        SEX,
        integer("position", "The term's place in the block; 0 for the constant.", low=0),
        number("estimate", "The coefficient."),
        number("standard_error", "Robust to unequal variances (HC1).", low=0),
        share("p_value", "Two-sided, from Student's t.", nullable=True),
        share("r_squared", "The variance explained; NULL if there is none.", nullable=True),
        integer("sample_size", "The places in the regression.", low=1),
    ),
)

LIFE_EXPECTANCY_GAPS = Contract(
    "marts.life_expectancy_gaps",
    "The gap between two life expectancies, and the part of it that arises at each age (Arriaga).",
    key=(
        ANALYSIS,
        LOCATION,
        YEAR,
        SEX,
        text(
            "comparator",
            "What the table is compared with: `male`, an earlier year, a place's code, "
            "`local_frontier` or `global_frontier`.",
        ),
        AGE_START,
    ),
    values=(
        years("gap", "Life expectancy at the first age, less the comparator's.", low=None),
        years("estimate", "The part of the gap that arises in this interval.", low=None),
    ),
)

CAUSES_OF_CHANGE = {
    "technology": "The part that came from the frontier's own movement.",
    "resources": "The part that came from moving along the frontier, with other inputs.",
    "performance": "The part that came from moving toward the frontier, or away from it.",
    "remainder": "The part from when in an interval people die, and from life in the open one.",
}
LIFE_EXPECTANCY_CHANGE = Contract(
    "marts.life_expectancy_change",
    "Why each place's life expectancy changed between two years (Shapley). The four parts are NULL "
    "where one year's frontier does not reach the other year's inputs.",
    key=(ANALYSIS, LOCATION, SEX),
    values=(
        YEAR.but(name="from_year", description="The earlier year."),
        YEAR.but(name="to_year", description="The later year."),
        years("change", "The later life expectancy at the first age, less the earlier.", low=None),
        *(years(*cause, low=None, nullable=True) for cause in CAUSES_OF_CHANGE.items()),
        flag(
            "is_extended",
            "Whether its input in one year is below that of every peer in the other, so that this "
            "frontier was read at its poorest peer.",
        ),
    ),
)
