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
        years("life_expectancy", "Years left at its start (e).", high=130),
    ),
)
STAGED_LIFE_TABLES = LIFE_TABLES.staged(
    without=("age_end",),
    extra=(
        years("years_lived", "Years lived in the interval by those who die in it (a)."),
        number("deaths", "The deaths counted.", nullable=True),
        number("population", "The person-years at risk.", nullable=True),
        text("bounded", "The column that `lower` and `upper` enclose.", nullable=True),
        number("lower", "The publisher's lower 95% bound.", nullable=True),
        number("upper", "The publisher's upper 95% bound.", nullable=True),
        draws("probability_draws", "q in each of the source's own draws."),
        draws("years_lived_draws", "a in each of the source's own draws."),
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
