"""Wide views of the marts, for the usual questions. Each one's SQL is in sql/views/."""

from lifeyears.contracts.table import (
    ANALYSIS,
    LOCATION,
    SEX,
    SOURCE,
    YEAR,
    Contract,
    flag,
    number,
    share,
    text,
    years,
)

_NAME = text("name", "The place's name.")
_REPLY = share("reply", "Mean RePLY: potential life realized, against the global frontier.")
_RCPLY = share("rcply", "Mean RCPLY: the same, against the frontier at the place's resources.")
_IS_POOREST = flag(
    "is_poorest", "Whether the place is its own frontier, so that its RCPLY means nothing."
)
_PFLE = years("pfle", "Poverty-free life expectancy at birth.")
_LINE = text("poverty_line", "The poverty line of `pfle`.")
_BASIS = text("basis", "Where poverty by age comes from. `headcount` is an approximation.")

# A view comes after those that it reads.
VIEWS = [
    Contract(
        "marts.realization_wide",
        "AAD, RePLY and RCPLY side by side, each with its Wagstaff index.",
        key=(ANALYSIS, YEAR, LOCATION, SEX),
        values=(
            _NAME,
            years("aad", "Mean age at death."),
            _REPLY,
            _RCPLY,
            *(
                number(f"{measure.lower()}_wagstaff", f"Wagstaff's inequality index of {measure}.")
                for measure in ("AAD", "RePLY", "RCPLY")
            ),
            _IS_POOREST,
        ),
    ),
    Contract(
        "marts.pfle_at_birth",
        "Life expectancy at birth, split into the years out of poverty and in it.",
        key=(ANALYSIS, text("survey", "The survey."), LOCATION, YEAR, SOURCE, _LINE, SEX),
        values=(
            _NAME,
            _BASIS,
            years("life_expectancy", "Life expectancy at birth."),
            _PFLE,
            years("lower", "The 2.5th percentile of `pfle`."),
            years("upper", "The 97.5th percentile of `pfle`."),
            years("years_in_poverty", "Life expectancy less `pfle`."),
        ),
    ),
    Contract(
        "marts.hale_wide",
        "The main measures of inequality in HALE side by side.",
        key=(
            ANALYSIS,
            text("stratum", "The labels of the `by` columns, or `all`."),
            text("distribution", "The group columns."),
        ),
        values=(
            YEAR,
            SEX,
            years("mean", "Mean HALE."),
            years("absolute_gap", "The highest group's HALE less the lowest's."),
            years("sii", "The slope index of inequality, where the groups have an order."),
            number("gini", "The Gini coefficient between the groups."),
        ),
    ),
    Contract(
        "marts.country_years",
        "The headline measures of each place and year, at birth and for both sexes. Where the "
        "project has several sources, analyses or lines, the row names the one that it shows: the "
        "first by name, with surveys before headcounts. A row with a PFLE has the life "
        "expectancy on which that was computed.",
        key=(LOCATION, YEAR),
        values=(
            _NAME,
            text("region", "The World Bank region."),
            text("income_group", "The World Bank income group."),
            years("life_expectancy", "Life expectancy at birth."),
            _REPLY,
            _RCPLY,
            _PFLE,
            text("source", "The [life_tables] block of `life_expectancy`."),
            text("frontier", "The [frontier] block of `reply` and `rcply`."),
            text("survey", "The survey of `pfle`."),
            text("pfle_source", "The [life_tables] block of `pfle`."),
            _LINE,
            _BASIS,
            _IS_POOREST,
            YEAR.but(name="life_table_year", description="The year of `life_expectancy`'s table."),
        ),
    ),
]
