"""The identities of a life table."""

from lifeyears.expectations.rule import equal, in_order

# One window for every rule, so that millions of rows are sorted once.
_BY_AGE = "OVER (PARTITION BY source, location, year, sex ORDER BY age_start)"
_NEXT_SURVIVORS = f"lead(survivors, 1, 0) {_BY_AGE}"
_YEARS_LEFT = f"(person_years + lead(survivors * life_expectancy, 1, 0) {_BY_AGE})"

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
    ],
}
