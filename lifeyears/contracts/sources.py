"""Places, life tables and indicators."""

from lifeyears.contracts.table import (
    AGE_START,
    LOCATION,
    SEX,
    SOURCE,
    YEAR,
    Column,
    Contract,
    draws,
    flag,
    integer,
    number,
    share,
    text,
    years,
)

LOCATIONS = Contract(
    "marts.locations",
    "Every place in the project's sources.",
    key=(LOCATION,),
    values=(
        text("name", "The place's name."),
        text("region", "The World Bank region, where a source gives it.", nullable=True),
        text("income_group", "The World Bank income group, if a source gives it.", nullable=True),
        flag("is_aggregate", "Whether this is a publisher's total, such as a region or the world."),
    ),
)
STAGED_LOCATIONS = LOCATIONS.staged()

LIFE_EXPECTANCY = years("life_expectancy", "Years left at its start (e).", high=130)
EXPECTANCY_BOUNDS = tuple(
    years(
        f"life_expectancy_{side}",
        f"The {centile} percentile of the draws; NULL without `intervals` or uncertainty.",
        nullable=True,
    )
    for side, centile in (("lower", "2.5th"), ("upper", "97.5th"))
)
LIFE_TABLES = Contract(
    "marts.life_tables",
    "Each source's life tables, as published or as built from its rates.",
    key=(SOURCE, LOCATION, YEAR, SEX, AGE_START),
    values=(
        integer("age_end", "The age at which the next starts; NULL when open.", nullable=True),
        number("death_rate", "Deaths per person-year (m).", unit="per year", low=0, nullable=True),
        share("death_probability", "The chance of dying in the interval, having reached it (q)."),
        number("survivors", "People alive at its start, of 100,000 (l).", low=0, high=100_000),
        number("person_years", "Years that they live in it (L).", unit="person-years", low=0),
        LIFE_EXPECTANCY,
        *EXPECTANCY_BOUNDS,
    ),
)
STAGED_LIFE_TABLES = LIFE_TABLES.staged(
    without=tuple(each.name for each in EXPECTANCY_BOUNDS),
    extra=(
        years("years_lived", "Years lived in the interval by those who die in it (a)."),
        number("deaths", "The deaths counted.", nullable=True),
        number("population", "The person-years at risk.", nullable=True),
        text("bounded", "The column that `lower` and `upper` enclose.", nullable=True),
        number("lower", "The publisher's lower 95% bound.", nullable=True),
        number("upper", "The publisher's upper 95% bound.", nullable=True),
        flag("has_draws", "Whether the source has its own draws, which are slow to look at."),
        draws("probability_draws", "q in each of the source's own draws."),
        draws("years_lived_draws", "a in each of the source's own draws."),
        flag("is_pooled", "Whether it is for both sexes, and was made from their two tables."),
    ),
)
EXPECTANCY_INTERVALS = Contract(
    "staging.expectancy_intervals",
    "The 95% interval of life expectancy, for the sources that ask for it.",
    key=LIFE_TABLES.key,
    values=EXPECTANCY_BOUNDS,
)

LIFESPAN_VARIATION = Contract(
    "marts.lifespan_variation",
    "How unequal the lengths of life are in each table, from its first age and from 10 and 15.",
    key=(*LIFE_TABLES.key[:-1], AGE_START.but(description="The age from which lives are counted.")),
    values=(
        LIFE_EXPECTANCY.but(description="The mean of the years left at that age."),
        years("e_dagger", "Life disparity: the life expectancy that is lost at an average death."),
        number("entropy", "Keyfitz's entropy: `e_dagger` over life expectancy.", low=0),
        share("gini", "The Gini coefficient of the years left."),
        years("standard_deviation", "The standard deviation of the years left."),
        years(
            "interquartile_range",
            "The span of ages in which the middle half die; NULL if it ends in the open interval.",
            nullable=True,
        ),
        share("open_share", "The share who die in the open interval. A large one biases the rest."),
    ),
)

DOWNLOADS = Contract(
    "staging.downloads",
    "The copies that a provider's block reads.",
    key=(text("address", "Where it came from."),),
    values=(
        text("path", "Its path in the project's cache."),
        text("sha256", "The checksum of its bytes."),
        Column("retrieved_at", "TIMESTAMP", "When those bytes first came, in UTC."),
    ),
)

INDICATORS = Contract(
    "staging.indicators",
    "Each indicator's values. One with no year holds for every year.",
    key=(
        text("indicator", "The name of the [indicators] block."),
        LOCATION,
        YEAR.but(nullable=True),
        SEX,
    ),
    values=(number("value", "The value, in the publisher's unit."),),
)
