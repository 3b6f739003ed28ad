"""The identities of a life table."""

from lifeyears.expectations.rule import equal, in_order

# Both run in the same order, so that the rows are sorted once.
_TABLE = "PARTITION BY source, location, year, sex ORDER BY age_start"
_NEXT_SURVIVORS = f"lead(survivors, 1, 0) OVER ({_TABLE})"
_YEARS_LEFT = f"sum(person_years) OVER ({_TABLE} ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)"

RULES = {
    "marts.life_tables": [
        in_order(
            "survivors_never_rise", "Survivors never rise with age.", _NEXT_SURVIVORS, "survivors"
        ),
        equal(
            "deaths_follow_risk",
            "Survivors fall by the probability of dying, and all die in the open interval.",
            "survivors * (1 - death_probability)",
            _NEXT_SURVIVORS,
            room=1e-6,
        ),
        equal(
            "expectancy_is_years_left",
            "Life expectancy is the person-years still to come, per survivor.",
            "life_expectancy",
            f"{_YEARS_LEFT} / nullif(survivors, 0)",
            room=1e-6,
        ),
        in_order(
            "expectancy_bounds_are_ordered",
            "Life expectancy's lower bound is at most its upper.",
            "life_expectancy_lower",
            "life_expectancy_upper",
        ),
    ],
    "marts.lifespan_variation": [
        equal(
            "entropy_is_relative_disparity",
            "Keyfitz's entropy is the years lost at death over life expectancy.",
            "entropy * life_expectancy",
            "e_dagger",
        ),
        in_order(
            "gini_is_within_the_spread",
            "The mean gap between two lives is at most 2/√3 standard deviations.",
            "gini * life_expectancy * sqrt(3)",
            "standard_deviation",
        ),
        equal(
            "quartiles_need_closed_ages",
            "There is an interquartile range just where three quarters die before the open age.",
            "(interquartile_range IS NULL)::INTEGER",
            "(open_share > 0.25)::INTEGER",
        ),
    ],
}
