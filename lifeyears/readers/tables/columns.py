"""A summary of any table's columns, from which its block in a project file is easy to write."""

from typing import NamedTuple

from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table

SAMPLE_ROWS = 20_000
_EXAMPLES = 6


class ColumnSummary(NamedTuple):
    column: str
    type: str
    label: str
    values: str


def summarise_columns(table: Table) -> list[ColumnSummary]:
    """Each column's type, label and commonest values, in the table's first rows."""
    names = ", ".join(f"c{position}::VARCHAR" for position in range(len(table.header)))
    query = f"SELECT {names} FROM {table.rows()} LIMIT {SAMPLE_ROWS}"
    sample = table.connection.sql(query).to_arrow_table()
    summaries = []
    for name, column in zip(table.header, sample.columns, strict=True):
        counts = column.to_pandas().astype("str").str.strip().str.removesuffix(".0").value_counts()
        values = [value for value in counts.index if value and value.lower() not in cells.MISSING]
        meanings = {
            str(code).removesuffix(".0"): f" = {label}"
            for code, label in table.value_labels.get(name, {}).items()
        }
        shown = [value[:40] + meanings.get(value, "") for value in values[:_EXAMPLES]]
        if len(values) > _EXAMPLES:
            shown.append(f"... ({len(values):,} distinct)")
        label = table.variable_labels.get(name) or ""
        summaries.append(ColumnSummary(name, _type_of(values[:200]), label, "; ".join(shown)))
    return summaries


def _type_of(values: list[str]) -> str:
    if not values:
        return "empty"
    has_leading_zero = any(value.isdigit() and value[0] == "0" != value for value in values)
    if has_leading_zero or not all(map(cells.is_number, values)):
        return "text"
    return "integer" if all(value.lstrip("-").isdigit() for value in values) else "number"
