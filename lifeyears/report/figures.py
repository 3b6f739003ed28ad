"""What a section is made of. Python declares the figures; web/figures.js draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import altair as alt
import pandas as pd

from lifeyears.report.marts import Rows

Layers = list[alt.Chart]
_PART = {"top_level": False}


@dataclass(frozen=True)
class Picker:
    """A menu of the values in one column. In a section, those on one column move together."""

    column: str
    label: str
    names: Mapping[str, str] = field(default_factory=dict)
    """What to call the values, in the menu's order. Others come after, as they are."""
    remarks: Mapping[str, str] = field(default_factory=dict)
    """What a reader must be told under the figure, while one of these values is chosen."""
    rewording: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For a value, words of the figure's titles and caption, and what takes their place."""
    highlights: bool = False
    """Keep the other rows too, and tell them apart by a column `is_chosen`."""
    is_quiet: bool = False
    """Say nothing when the whole section has one value."""


@dataclass(frozen=True)
class Field:
    """A column, as a table and a tooltip show it. Only numbers have a (d3) format."""

    column: str
    title: str
    format: str = ""
    interval: tuple[str, str] | None = None
    """The columns of its lower and upper bounds."""
    least: float | None = None
    """A smaller value is only said to be less than this."""


@dataclass(frozen=True)
class Figure:
    """A chart of the rows that the pickers leave, or with no layers a table of their fields.

    If the rows have a column `remark`, its sentences go under the figure.
    """

    name: str
    title: str
    caption: str
    rows: Rows
    pickers: Sequence[Picker]
    fields: Sequence[Field]
    layers: Layers = field(default_factory=list)
    only: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """The values that a row must have to be in the figure at all."""
    part: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """The same, but asked after the pickers have chosen, so that it may leave nothing to draw."""
    needs: Sequence[str] = ()
    """The columns in which it must have a value."""
    rank_by: str | None = None
    """For a chart with a line for each row: the column whose extremes stay when there are many."""
    interval_key: str = ""
    """How the intervals are drawn, to be said when the rows have any."""
    is_half: bool = False
    """Whether it shares the width of a wide page with its neighbour."""

    @property
    def within(self) -> pd.DataFrame:
        """The rows among which the pickers choose."""
        return _having(self.rows.frame, self.only, self.needs)

    def part_of(self, rows: pd.DataFrame) -> pd.DataFrame:
        return _having(rows, self.part)

    @property
    def is_empty(self) -> bool:
        return self.part_of(self.within).empty

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "title": self.title,
            "caption": self.caption,
            "intervalKey": self.interval_key,
            "rows": self.rows.name,
            "pickers": [asdict(picker) for picker in self.pickers],
            "fields": [asdict(each) for each in self.fields],
            "layers": [layer.to_dict(validate=False, context=_PART) for layer in self.layers],
            "only": self.only,
            "part": self.part,
            "needs": self.needs,
            "rankBy": self.rank_by,
        }


def _having(
    rows: pd.DataFrame, values: Mapping[str, Sequence[object]], needs: Sequence[str] = ()
) -> pd.DataFrame:
    is_kept = rows[list(needs)].notna().all(axis=1)
    for column, allowed in values.items():
        is_kept &= rows[column].isin(allowed)
    return rows if is_kept.all() else rows[is_kept]


@dataclass
class Section:
    name: str
    title: str
    meaning: str
    """What the measure is, for a reader who has never met it."""
    findings: Sequence[str]
    opening: Mapping[str, str | int]
    """Where the pickers start, by column: on the results that the findings speak of."""
    figures: Sequence[Figure]

    def __post_init__(self) -> None:
        self.figures = [figure for figure in self.figures if not figure.is_empty]

    def to_json(self) -> dict[str, Any]:
        return {"opening": self.opening, "figures": [each.to_json() for each in self.figures]}


ANALYSIS = Picker("analysis", "Analysis", is_quiet=True)
YEAR = Picker("year", "Year")
SEX = Picker("sex", "Sex", {"both": "Both sexes", "female": "Female", "male": "Male"})
PLACE = Picker("place", "Place")
HIGHLIGHTED_PLACE = Picker("place", "Highlight", highlights=True)

AGE = Field("age_start", "Age", "d")
YEAR_NUMBER = Field("year", "Year", "d")
PLACE_NAME = Field("place", "Place")
BOUNDS = ("lower", "upper")
LINES = "Lines are 95% intervals."
SHADING = "Shading is the 95% interval."
BRACKETS = "In brackets are 95% intervals."
