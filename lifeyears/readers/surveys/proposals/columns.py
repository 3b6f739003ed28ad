"""A survey's columns as evidence: their names, their labels and their first values."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table

MOST_ROWS, MOST_CELLS = 50_000, 5_000_000
NEARLY_ALL = 0.98
"""A rule holds for a column if it holds for this share of it: real files have a few stray codes."""

_NULL = pa.scalar(None, pa.string())


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    label: str
    value_labels: Mapping[object, str]
    values: pd.Series
    """Numbers, if every cell that is filled holds one, and otherwise text."""

    @cached_property
    def given(self) -> pd.Series:
        return self.values.dropna()

    @cached_property
    def distinct(self) -> int:
        return int(self.given.nunique())

    @property
    def filled(self) -> float:
        return len(self.given) / len(self.values)

    @property
    def is_number(self) -> bool:
        return bool(self.values.dtype.kind == "f")

    @cached_property
    def is_code(self) -> bool:
        """Whether it holds text or whole numbers."""
        return not self.is_number or bool((self.given.to_numpy() % 1 == 0).all())

    def lies_within(self, low: float, high: float) -> bool:
        values = self.given.to_numpy()
        return self.is_number and bool(((values >= low) & (values <= high)).mean() >= NEARLY_ALL)

    def is_shared_by(self, groups: pd.Series) -> bool:
        """Whether the members of a group, such as a household, have one value."""
        return bool((self.values.groupby(groups).nunique() <= 1).mean() >= NEARLY_ALL)

    def mentions(self, pattern: str) -> bool:
        return bool(re.search(pattern, self._words))

    @cached_property
    def _words(self) -> str:
        return f"{words(self.name)} | {words(self.label)}"


@lru_cache(maxsize=1 << 14)
def words(text: str) -> str:
    """Text in small letters without accents, and with spaces between its words: `eq income`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", bare.casefold()).strip()


def columns_of(table: Table) -> list[Column]:
    """The columns that hold anything in the table's first rows, where households are whole."""
    count = min(MOST_ROWS, MOST_CELLS // max(1, len(table.header)))
    rows = table.connection.sql(f"SELECT COLUMNS(*)::VARCHAR FROM {table.rows()} LIMIT {count}")
    texts, blanks, columns = rows.to_arrow_table(), pa.array([*cells.MISSING, ""]), []
    for at, name in enumerate(table.header):
        text = pc.utf8_trim_whitespace(texts[at])
        text = pc.if_else(pc.is_in(pc.utf8_lower(text), blanks), _NULL, text)
        if name and text.null_count < len(text):
            label, meanings = table.variable_labels.get(name, ""), table.value_labels.get(name, {})
            columns.append(Column(name, label, meanings, _as_numbers(text).to_pandas()))
    return columns


def _as_numbers(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """Either decimal mark will do here. An identifier too long for a number stays text."""
    try:
        numbers = pc.replace_substring(text, ",", ".").cast(pa.float64())
    except pa.ArrowInvalid:
        return text
    return text if pc.max(numbers).as_py() > 2**53 else numbers
