"""The section on life tables: survival, death rates, trends and the variation of lifespans."""

import altair as alt
import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import (
    AGE,
    BOUNDS,
    BRACKETS,
    HIGHLIGHTED_PLACE,
    PLACE,
    PLACE_NAME,
    SEX,
    SHADING,
    YEAR,
    YEAR_NUMBER,
    Field,
    Figure,
    Picker,
    Section,
)
from lifeyears.report.findings import Findings, narrow
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.thinning import PLACES, YEARS

MEANING = (
    "A life table follows people through the death rates of one year. Life expectancy is how long "
    "they would live on average. Life disparity is how unequal their lives would be: the years of "
    "life expectancy that are lost at an average death."
)
_SOURCE = Picker("analysis", "Source", is_quiet=True)
_EXPECTANCY = Field("life_expectancy", "Life expectancy (years)", ".2f", BOUNDS)
_DISPARITY = Field("e_dagger", "Life disparity (years)", ".2f")
_SEX_COLOURS = {"both": theme.INK, "female": theme.RED, "male": theme.BLUE}
_WHOSE = {"both": "", "female": " for females", "male": " for males"}


def section(marts: Marts) -> Section | None:
    marts.define("life_spans")
    if (latest := marts.frame("life_latest")).empty:
        return None
    opening, findings = _findings(latest, list(marts.settings("life_tables")))
    figures = [
        *_curves(marts.rows("life_curves", PLACES, digits=3)),
        *_trends(marts.rows("life_trends", YEARS, digits=5)),
        *_variation(marts.rows("life_variation", YEARS, digits=5)),
    ]
    return Section("life-tables", "Length of life", MEANING, findings, opening, figures)


def _curves(curves: Rows) -> list[Figure]:
    shades = alt.Color("year:O", title=None).scale(scheme={"name": "plasma", "extent": [0.95, 0]})
    by_age = theme.chart().encode(
        theme.x("age_start", "Age (years)", zero=True, nice=False), shades
    )

    def figure(name: str, title: str, caption: str, field: Field, axis: alt.Y) -> Figure:
        lines = by_age.encode(axis)
        return Figure(
            name,
            title,
            f"{caption} The lines are for up to five years, from the first to the latest.",
            curves,
            [_SOURCE, PLACE, SEX],
            [YEAR_NUMBER, AGE, field],
            [lines.mark_line(), theme.tipped(lines.mark_point(filled=True, size=16, opacity=1))],
            needs=[field.column],
            is_half=True,
        )

    rate = Field("rate", "Deaths per 1,000 a year", ",.3~r")
    ticks = [10.0**power for power in range(-3, 5)]
    logged = alt.Y("rate:Q", scale=alt.Scale(type="log", nice=False, padding=10)).axis(
        title=f"{rate.title} (log scale)", format=theme.PLAIN, values=ticks, minExtent=42
    )
    return [
        figure(
            "survival",
            "The share who survive to each age",
            "The squarer the curve, the more equal are the lengths of life.",
            Field("alive", "Still alive", ".1%"),
            theme.y("alive", "Still alive", theme.PERCENT, zero=True),
        ),
        figure(
            "death-rates",
            "Death rates by age",
            "Each point is at the start of its age band. Bands with no deaths are left out.",
            rate,
            logged,
        ),
    ]


def _trends(trends: Rows) -> list[Figure]:
    names = [SEX.names[sex] for sex in _SEX_COLOURS]
    colours = alt.Color("who:N", title=None).scale(domain=names, range=[*_SEX_COLOURS.values()])
    by_sex = theme.chart().transform_calculate(who=f"{SEX.names}[datum.sex]")
    by_sex = by_sex.encode(theme.years(), colours)

    def figure(name: str, title: str, caption: str, field: Field) -> Figure:
        lines = by_sex.encode(theme.y(field.column, field.title))
        shade = by_sex.mark_area(opacity=0.15).encode(y=alt.Y("low:Q"), y2=alt.Y2("high:Q"))
        shade = shade.transform_calculate(
            low="datum.lower || datum.life_expectancy", high="datum.upper || datum.life_expectancy"
        )
        points = theme.tipped(lines.mark_point(filled=True, size=20, opacity=1))
        return Figure(
            name,
            title,
            caption,
            trends,
            [_SOURCE, PLACE],
            [YEAR_NUMBER, Field("sex", "Sex"), field],
            [*([shade] if field.interval else []), lines.mark_line(), points],
            interval_key=SHADING if field.interval else "",
            is_half=True,
        )

    return [
        figure(
            "expectancy-trends",
            "Life expectancy over time",
            "Each point rests on the death rates of that year alone.",
            _EXPECTANCY,
        ),
        figure(
            "disparity-trends",
            "Life disparity over time",
            "It falls when early deaths become rarer, and can rise when the old live longer.",
            _DISPARITY,
        ),
    ]


def _variation(spans: Rows) -> list[Figure]:
    points = theme.chart().encode(
        theme.x("life_expectancy", _EXPECTANCY.title), theme.y("e_dagger", _DISPARITY.title)
    )
    fields = [
        PLACE_NAME,
        _EXPECTANCY,
        _DISPARITY,
        Field("gini", "Gini coefficient", ".3f"),
        Field("standard_deviation", "Standard deviation (years)", ".1f"),
        Field("interquartile_range", "Interquartile range (years)", ".1f"),
    ]
    places = spans.frame.groupby("analysis")["place"].nunique()
    return [
        Figure(
            "lifespan-variation",
            "How long lives are, and how unequal",
            "Of two places with the same life expectancy, the higher has more early deaths.",
            spans,
            [_SOURCE, YEAR, SEX, HIGHLIGHTED_PLACE],
            fields[:3],
            theme.scatter(points),
            only={"analysis": places.index[places > 1].tolist()},
        ),
        Figure(
            "lifespan-table",
            "Life expectancy and lifespan variation in every place",
            "The last three columns describe the ages at death.",
            spans,
            [_SOURCE, YEAR, SEX],
            fields,
            interval_key=BRACKETS,
        ),
    ]


def _findings(latest: pd.DataFrame, sources: list[str]) -> Findings:
    rows, opening = narrow(latest, analysis=sources, sex=tuple(_WHOSE), year=(), age_start=(0,))
    age, ranked = opening.pop("age_start"), rows.sort_values("life_expectancy", kind="stable")
    low, high = ranked.iloc[0], ranked.iloc[-1]
    subject = f"In {low.year}, life expectancy at {f'age {age}' if age else 'birth'}"
    subject += _WHOSE[low.sex]
    if len(rows) == 1:
        lead = f"{subject} in {low.place} was {low.life_expectancy:.1f} years."
        spread = f"An average death cost {low.e_dagger:.1f} years of life expectancy."
    else:
        lead = (
            f"{subject} ran from {low.life_expectancy:.1f} years in {low.place} to "
            f"{high.life_expectancy:.1f} in {high.place}, across {len(rows):,} places."
        )
        equal, unequal = (rows.loc[at] for at in rows["e_dagger"].agg(["idxmin", "idxmax"]))
        spread = (
            f"Lives were most unequal in {unequal.place}, where an average death cost "
            f"{unequal.e_dagger:.1f} years of life expectancy, and least in {equal.place}, at "
            f"{equal.e_dagger:.1f}."
        )
    source = f"These are the tables of “{low.analysis}”." if len(sources) > 1 else ""
    details = " ".join(filter(None, [_change(rows), spread, source]))
    shown = ranked["place"][ranked["is_shown"]]
    return opening | {"place": next(iter(shown), low.place)}, [lead, details]


def _change(rows: pd.DataFrame) -> str:
    """How life expectancy has moved, among the places that go back furthest."""
    since = rows["first_year"].min()
    if since == rows["year"].iloc[0]:
        return ""
    gains = (rows["life_expectancy"] - rows["first_expectancy"])[rows["first_year"] == since]
    moved = f"{'risen' if gains.median() >= 0 else 'fallen'} by {abs(gains.median()):.1f} years"
    if len(rows) == 1:
        return f"It has {moved} since {since}."
    if len(gains) == 1:
        return f"In {rows['place'][gains.index[0]]} it has {moved} since {since}."
    fell = f"{(gains < 0).sum():,}" if (gains < 0).any() else "none"
    return (
        f"Since {since} it has {moved} in the median place, and is lower in {fell} of the "
        f"{len(gains):,} that have a table for that year."
    )
