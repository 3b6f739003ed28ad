"""The ages at which a gap in life expectancy arises, and why life expectancy changed."""

import altair as alt
import pandas as pd

from lifeyears.report import theme
from lifeyears.report.figures import PLACE, PLACE_NAME, SEX, YEAR, Field, Figure, Picker, Section
from lifeyears.report.findings import Findings, Opening, narrow, signed
from lifeyears.report.marts import Marts, Rows
from lifeyears.report.thinning import PLACES, YEARS

MEANING = (
    "A gap between two life expectancies is the sum of what each age adds to it. A change between "
    "two years is the sum of what the frontier of lowest mortality gained, what the place’s new "
    "resources bought on that frontier, and how the place did against it."
)
_COMPARISON = [Picker("analysis", "Comparison"), Picker("against", "Against")]
_CAUSES = {
    "technology": ("Technology", theme.BLUE),
    "resources": ("Resources", theme.GREEN),
    "performance": ("Performance", theme.ORANGE),
    "remainder": ("Remainder", theme.GREY),
}
_WHOSE = {
    "both": "life expectancy",
    "female": "females’ life expectancy",
    "male": "males’ life expectancy",
}


def section(marts: Marts) -> Section | None:
    gaps, changes = marts.rows("gaps", YEARS, PLACES), marts.rows("change")
    if gaps.frame.empty and changes.frame.empty:
        return None
    opening: Opening = {}
    findings: list[str] = []
    for rows, find, blocks in (
        (changes.frame.dropna(subset="technology"), _change_findings, "frontier"),
        (gaps.frame, _gap_findings, "gaps"),
    ):
        if len(rows):
            chosen, sentences = find(rows, list(marts.settings(blocks)))
            opening, findings = chosen | opening, findings + sentences
    figures = [*_change(changes), *_gaps(gaps, marts.rows("whole_gaps", YEARS))]
    findings = findings or ["No place’s change in life expectancy could be split into its parts."]
    return Section("gaps", "Gaps and gains in life expectancy", MEANING, findings, opening, figures)


def _gaps(gaps: Rows, whole: Rows) -> list[Figure]:
    bars = theme.chart().mark_bar()
    by_age = bars.encode(
        theme.age_bands(), theme.y("estimate", "Part of the gap (years)", zero=True)
    )
    gap = Field("gap", "Whole gap (years)", ".2f")
    return [
        Figure(
            "gaps-by-age",
            "The ages at which a gap in life expectancy arises",
            "A bar above zero is an age at which the place’s lower mortality adds years, and one "
            "below zero an age at which it loses them. The bars add up to the gap.",
            gaps,
            [*_COMPARISON, PLACE, YEAR, SEX],
            [Field("age_start", "From age", "d"), Field("estimate", "Part (years)", ".2f"), gap],
            [theme.tipped(by_age)],
        ),
        Figure(
            "gaps-by-place",
            "The whole gap in each place",
            "Life expectancy, less that of what it is compared with.",
            whole,
            [*_COMPARISON, YEAR, SEX],
            [PLACE_NAME, Field("estimate", gap.title, gap.format)],
            theme.changes("place", "Gap (years)", "+.1f"),
            rank_by="estimate",
        ),
    ]


def _change(changes: Rows) -> list[Figure]:
    order = alt.EncodingSortField("change", op="max", order="descending")
    line = theme.chart().encode(alt.Y("place:N", sort=order, title=None))
    parts = theme.series(line.mark_bar(size=16), _CAUSES).encode(
        theme.x("value", "Change in life expectancy (years)", zero=True), alt.Order("position:Q")
    )
    totals = line.mark_point(shape="diamond", filled=True, size=70, opacity=1, color=theme.INK)
    pickers = [Picker("frontier", "Frontier", is_quiet=True), Picker("period", "Period"), SEX]
    fields = [
        PLACE_NAME,
        Field("change", "Change (years)", ".2f"),
        *(Field(column, name, ".2f") for column, (name, _) in _CAUSES.items()),
        Field("caution", "Caution"),
    ]
    return [
        Figure(
            "change",
            "Why life expectancy changed",
            "Technology is the frontier’s own gain, resources the move along it, and performance "
            "the move toward it. The diamond is their sum, with a small remainder. The poorest "
            "places are their own frontier, so their parts mean little.",
            changes,
            pickers,
            fields,
            [
                theme.tipped(parts),
                theme.tipped(totals.encode(x=alt.X("change:Q"))),
                theme.values(line, "format(datum.change, '+.1f')"),
            ],
            needs=["technology"],
            rank_by="change",
        ),
        Figure(
            "change-table",
            "The change in every place",
            "The parts are in years, and add up to the change.",
            changes,
            pickers,
            fields,
        ),
    ]


def _change_findings(changes: pd.DataFrame, blocks: list[str]) -> Findings:
    rows, opening = narrow(changes, frontier=blocks, sex=list(_WHOSE))
    mean = rows[["change", *_CAUSES]].mean()
    lead = (
        f"From {rows['period'].iloc[0]}, {_WHOSE[str(opening['sex'])]} "
        f"{'rose' if mean['change'] >= 0 else 'fell'} by {abs(mean['change']):.1f} years in "
        f"{rows['place'].iloc[0] if len(rows) == 1 else 'the average place'}."
    )
    technology, resources, performance, remainder = (signed(mean[each], "+") for each in _CAUSES)
    parts = (
        f"The frontier’s own movement accounts for {technology} years, resources for {resources}, "
        f"performance for {performance} and the remainder for {remainder}."
    )
    return opening, [lead, parts]


def _gap_findings(gaps: pd.DataFrame, blocks: list[str]) -> Findings:
    years = sorted(gaps["year"].unique().tolist(), reverse=True)
    rows, opening = narrow(gaps, analysis=blocks, against=[], year=years, sex=list(_WHOSE))
    widest = rows.loc[rows["gap"].abs().idxmax()]
    own = rows[rows["place"] == widest["place"]]
    peak = own.loc[(own["estimate"] * widest["gap"]).idxmax()]
    which = f", the widest gap of {count} places" if (count := rows["place"].nunique()) > 1 else ""
    sentence = (
        f"In {widest['place']} in {widest['year']}, {_WHOSE[widest['sex']]} is "
        f"{abs(widest['gap']):.1f} years {'above' if widest['gap'] >= 0 else 'below'} that of "
        f"{widest['against']}{which}. The largest part, {abs(peak['estimate']):.1f} years, arises "
        f"in the age band from {peak['age_start']}."
    )
    return opening | {"place": widest["place"]}, [sentence]
