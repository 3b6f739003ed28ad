"""Poverty, and poverty-free life expectancy."""

from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    LOCATION,
    SEX,
    SOURCE,
    YEAR,
    Contract,
    draws,
    integer,
    number,
    share,
    text,
    with_interval,
    years,
)

_SURVEY = text("survey", "The name of the [surveys] block.")
_LINE = text("poverty_line", "The line, as `lines` writes it.")
_SAMPLE_SIZE = integer("sample_size", "The people interviewed.", low=0)
_TOTALS = (
    number("weight", "The sum of the people's weights."),
    number("poor", "The sum of the weights of the poor."),
    _SAMPLE_SIZE,
)

SURVEY_CELLS = Contract(
    "staging.survey_cells",
    "A survey summed to sampling units. A unit with nobody to count has one row, with no line.",
    key=(
        _SURVEY,
        integer("stratum", "The stratum's number."),
        integer("psu", "The primary sampling unit's number, from 0."),
        *(column.but(nullable=True) for column in (_LINE, SEX, AGE_START)),
    ),
    values=_TOTALS,
)

POVERTY_REPLICATES = Contract(
    "staging.poverty_replicates",
    "Weighted totals by sex and age band, in the full sample and in each bootstrap replicate.",
    key=(_SURVEY, _LINE, SEX, AGE_START),
    values=(
        *_TOTALS,
        draws("weight_draws", "`weight` in each replicate."),
        draws("poor_draws", "`poor` in each replicate."),
    ),
)

_POVERTY = (*with_interval(share("estimate", "The share of people who are poor.")), _SAMPLE_SIZE)

POVERTY_HEADCOUNT = Contract(
    "marts.poverty_headcount",
    "The share of all people below each line.",
    key=(_SURVEY, _LINE),
    values=_POVERTY,
    section="surveys",
)
STAGED_HEADCOUNT = POVERTY_HEADCOUNT.staged()

POVERTY_PREVALENCE = Contract(
    "marts.poverty_prevalence",
    "The share below each line by sex, in five-year age bands to 80+.",
    key=(_SURVEY, _LINE, SEX, AGE_START),
    values=_POVERTY,
    section="surveys",
)
STAGED_PREVALENCE = POVERTY_PREVALENCE.staged()

PFLE = Contract(
    "marts.pfle",
    "Poverty-free life expectancy: the years that a person can expect to live above the line.",
    key=(
        ANALYSIS,
        _SURVEY,
        LOCATION,
        YEAR.but(description="The survey's year."),
        SOURCE,
        _LINE,
        SEX,
        AGE_START,
    ),
    values=(
        text(
            "basis",
            "Where poverty by age comes from.",
            choices=("microdata", "tabulated", "headcount"),
        ),
        years("life_expectancy", "Years left, poor or not."),
        *with_interval(years("estimate", "Years left out of poverty.")),
        text(
            "uncertainty",
            "What the interval includes.",
            choices=("survey", "mortality", "both", "none"),
        ),
    ),
    section="pfle",
)
STAGED_PFLE = PFLE.staged()
