"""Poverty, and poverty-free life expectancy."""

from lifeyears.contracts.surveys import SURVEY
from lifeyears.contracts.table import (
    AGE_START,
    ANALYSIS,
    LOCATION,
    SEX,
    SOURCE,
    YEAR,
    Contract,
    bounds,
    draws,
    flag,
    integer,
    number,
    share,
    text,
    with_interval,
    with_named_bounds,
    years,
)

_LINE = text("poverty_line", "The line, as `lines` writes it.")
_SAMPLE_SIZE = integer("sample_size", "The people interviewed whose weight is above 0.", low=0)
_UNITS = integer("sampling_units", "The primary sampling units in which they live.", low=0)
_DIMENSION = text("dimension", "The name of an entry in the survey's `groups`.")
_SUBGROUP = text("subgroup", "Its value, or the value's label in a Stata or SPSS file.")
_WITHHELD = "NULL where the subgroup is so small that it is withheld."
_UNCERTAINTY = text(
    "uncertainty", "What the interval includes.", choices=("survey", "mortality", "both", "none")
)
_BASIS = text(
    "basis",
    "Where poverty by age comes from; `headcount` is an approximation, flat over age and sex.",
    choices=("microdata", "tabulated", "headcount"),
)
_LIFE_EXPECTANCY = years("life_expectancy", "Years left, poor or not.")
_PFLE = years("estimate", "Years left out of poverty.")
_MEASURE = text(
    "measure", "The years counted.", choices=("pfle", "years_in_poverty", "life_expectancy")
)


# ---- Surveys

_POVERTY = with_interval(share("estimate", "The share of people who are poor."))
_WELFARE = text(
    "welfare",
    "What welfare measures, if the project file says.",
    choices=("income", "consumption"),
    nullable=True,
)
_PUBLISHED = share("published", "The survey's `published_headcount`.", nullable=True)

POVERTY_HEADCOUNT = Contract(
    "marts.poverty_headcount",
    "The share of all people below each line.",
    key=(SURVEY, _LINE),
    values=(*_POVERTY, _SAMPLE_SIZE, _WELFARE, _PUBLISHED),
)

POVERTY_PREVALENCE = Contract(
    "marts.poverty_prevalence",
    "The share below each line by sex, in five-year age bands to 80+ or in a table's own bands.",
    key=(SURVEY, _LINE, SEX, AGE_START),
    values=(*_POVERTY, _SAMPLE_SIZE.but(nullable=True)),
)

POVERTY_MEASURES = Contract(
    "marts.poverty_measures",
    "The Foster-Greer-Thorbecke measures of poverty, in each survey and each of its subgroups.",
    key=(
        SURVEY,
        _LINE,
        _DIMENSION.but(description="The name of an entry in the survey's `groups`, or `all`."),
        _SUBGROUP.but(description="Its value or the value's label, or `all` for the whole survey."),
        text(
            "measure",
            "The share who are poor, the mean shortfall as a share of the line, or the mean of its "
            "square. A `poor` flag gives the first alone.",
            choices=("headcount", "gap", "severity"),
        ),
    ),
    values=(
        *with_interval(
            share("estimate", f"The measure, over all people. {_WITHHELD}", nullable=True)
        ),
        _SAMPLE_SIZE,
    ),
)

# ---- Each place

_SURVEY_OR_INDICATOR = SURVEY.but(
    description="The name of the [surveys] block; on the headcount basis, of the indicator."
)
_SURVEY_YEAR = YEAR.but(description="The year of the survey, or of the published headcount.")
_PLACE = (ANALYSIS, _SURVEY_OR_INDICATOR, LOCATION, _SURVEY_YEAR, SOURCE, _LINE)
_KEY = (*_PLACE, SEX, AGE_START)
_TABLE_YEAR = integer("life_table_year", "The year of the life table.")

PFLE = Contract(
    "marts.pfle",
    "Poverty-free life expectancy: the years that a person can expect to live above the line.",
    key=_KEY,
    values=(
        _BASIS,
        _LIFE_EXPECTANCY,
        *with_interval(_PFLE),
        _UNCERTAINTY,
        *with_named_bounds(years("years_in_poverty", "Years left below the line.")),
        _TABLE_YEAR,
    ),
)

PFLE_SEX_GAPS = Contract(
    "marts.pfle_sex_gaps",
    "Women's years less men's: in poverty, out of it, and in all.",
    key=(*_PLACE, AGE_START, _MEASURE),
    values=(
        _BASIS,
        *with_interval(years("estimate", "Female less male.", low=None)),
        _UNCERTAINTY,
    ),
)

PFLE_SOURCE_DIFFERENCES = Contract(
    "marts.pfle_source_differences",
    "How far PFLE moves with the source of life tables, for each pair in `life_tables`.",
    key=(*_KEY, text("other_source", "A source that `life_tables` lists before `source`.")),
    values=(
        _BASIS,
        *with_interval(years("estimate", "PFLE by `source` less by `other_source`.", low=None)),
        _UNCERTAINTY,
    ),
)

PFLE_COUNTERFACTUALS = Contract(
    "marts.pfle_counterfactuals",
    "PFLE if every place had one place's life table, or one survey's poverty.",
    key=(*_KEY, text("scenario", "What is swapped in.", choices=("mortality_of", "poverty_of"))),
    values=(
        _BASIS,
        text("borrowed_from", "The location or survey that it is taken from."),
        _LIFE_EXPECTANCY.but(description="Years left in the scenario, poor or not."),
        *with_interval(_PFLE.but(description="Years left out of poverty in the scenario.")),
        _UNCERTAINTY,
        *with_named_bounds(years("gain", "The scenario's PFLE less the place's own.", low=None)),
    ),
)

PFLE_ADJUSTED = Contract(
    "marts.pfle_adjusted",
    "PFLE in which a year in poverty is lost only in part, by how far below the line it is lived.",
    key=(
        *_KEY,
        text(
            "weighting",
            "The part lost: the shortfall as a share of the line, or its square.",
            choices=("gap", "severity"),
        ),
    ),
    values=(
        _BASIS,
        _LIFE_EXPECTANCY,
        *with_interval(years("estimate", "Years left, less the parts lost to poverty.")),
        _UNCERTAINTY,
    ),
)

PFLE_SUBGROUPS = Contract(
    "marts.pfle_subgroups",
    "PFLE in each of a survey's `groups`, as a domain of its whole design.",
    key=(*_PLACE, _DIMENSION, _SUBGROUP, SEX, AGE_START),
    values=(
        _BASIS,
        _LIFE_EXPECTANCY,
        *with_interval(_PFLE.but(description=f"{_PFLE.description} {_WITHHELD}", nullable=True)),
        _UNCERTAINTY,
        text("life_table_location", "Whose life table was used: the subgroup's or the country's."),
        _TABLE_YEAR,
        _SAMPLE_SIZE.but(description="The people interviewed, in this age's band and above."),
        _UNITS.but(description="The primary sampling units in which the subgroup lives."),
        flag("is_unreliable", "Whether too few people or sampling units stand behind the row."),
    ),
)

STATES = ("healthy_not_poor", "unhealthy_not_poor", "healthy_poor", "unhealthy_poor")
PFLE_HEALTH = Contract(
    "marts.pfle_health",
    "Life expectancy in four parts: poor or not, and in good health or not.",
    key=(*_KEY, text("state", "The state in which the years are lived.", choices=STATES)),
    values=(
        _LIFE_EXPECTANCY.but(description="Years left in all four states."),
        *with_interval(years("estimate", "Years left in the state.")),
        _UNCERTAINTY,
        years("if_independent", "The same, if the poor were as healthy as others of their age."),
        *with_named_bounds(years("excess", "`estimate` less `if_independent`.", low=None)),
        _PFLE.but(name="pfle", description="Years left out of poverty, as in marts.pfle."),
    ),
)

PFLE_DRAWS = Contract(
    "staging.pfle_draws",
    "Each place's results at birth: first the estimate, then each draw.",
    key=(*_PLACE, SEX),
    values=(
        _BASIS,
        _UNCERTAINTY,
        draws("pfle", "Poverty-free life expectancy."),
        draws("life_expectancy", "Life expectancy."),
        draws("headcount", "The share of all people who are poor, where microdata give it."),
        draws("replicates", "PFLE under the survey's own replicate weights, as `Replicates`."),
    ),
)

# ---- Across countries, at birth

_COUNTRIES_KEY = (
    ANALYSIS,
    SOURCE,
    _LINE,
    _BASIS.but(
        description="The countries' basis. The `headcount` approximation is never mixed in.",
        choices=(*_BASIS.choices, "microdata and tabulated"),
    ),
    SEX,
)
_COUNTRIES = integer("countries", "The countries that took part, each once.", low=1)
_INDICATOR = text("indicator", "`life_expectancy`, `survey_headcount`, or an [indicators] block.")
_RANK = number("estimate", "The rank by PFLE: 1 is the highest, and ties share the mean.", low=1)

PFLE_AVERAGES = Contract(
    "marts.pfle_averages",
    "Averages at birth over all countries, and by World Bank region and income group.",
    key=(
        *_COUNTRIES_KEY,
        text("dimension", "How countries are grouped.", choices=("all", "region", "income_group")),
        text("country_group", "The region or income group, or `all`."),
        text("weighting", "Each country's weight.", choices=("unweighted", "population")),
        _MEASURE,
    ),
    values=(_COUNTRIES, *with_interval(years("estimate", "The average.")), _UNCERTAINTY),
)

PFLE_RANKS = Contract(
    "marts.pfle_ranks",
    "Each country's rank by PFLE at birth.",
    key=(*_COUNTRIES_KEY, LOCATION),
    values=(
        _SURVEY_OR_INDICATOR,
        _SURVEY_YEAR,
        _COUNTRIES,
        _PFLE.but(name="pfle"),
        _RANK,
        *bounds(_RANK),
        _UNCERTAINTY,
    ),
)

_RANK_DIFFERENCE = number("estimate", "The places gained under PFLE: indicator_rank − pfle_rank.")
PFLE_RANK_DIFFERENCES = Contract(
    "marts.pfle_rank_differences",
    "Each country's rank by PFLE at birth against its rank by another indicator.",
    key=(*_COUNTRIES_KEY, _INDICATOR, LOCATION),
    values=(
        _COUNTRIES,
        _PFLE.but(name="pfle"),
        number("indicator_value", "The indicator's value in the year nearest to the survey's."),
        _RANK.but(name="pfle_rank"),
        number("indicator_rank", "The rank by the indicator: 1 is the best.", low=1),
        _RANK_DIFFERENCE,
        *bounds(_RANK_DIFFERENCE),
        _UNCERTAINTY,
    ),
)

PFLE_CORRELATIONS = Contract(
    "marts.pfle_correlations",
    "The correlation of PFLE at birth with another indicator, over three countries or more.",
    key=(
        *_COUNTRIES_KEY,
        _INDICATOR,
        text("method", "Of values, or of ranks.", choices=("pearson", "spearman")),
    ),
    values=(
        _COUNTRIES,
        *with_interval(
            number("estimate", "NULL when either is constant.", low=-1, high=1, nullable=True)
        ),
        _UNCERTAINTY,
    ),
)
