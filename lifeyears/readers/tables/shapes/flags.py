"""Numbers with something beside them: `2850 d`, `: c`, `12.3*`, `4.5 [note 2]`, `20.4%`."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace

from lifeyears.notes import Notes
from lifeyears.problems import counted, listed
from lifeyears.quoting import literal
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.table import Table
from lifeyears.spelling import FOOTNOTE_MARK

# No k, m, t or "bn", which would scale the number.
_FLAG = rf"[a-fiprsuz]{{1,3}}|[ac-fiprsuz]?n|[A-FPRU]|[@|][CN]|{FOOTNOTE_MARK}"
_MORE = rf"(?:[ ,](?:{_FLAG})|{FOOTNOTE_MARK})?"
_FLAGGED = rf"^\*? ?([-+−]?[\d.,]*\d(?:[ '’]\d{{3}}[\d.,]*)*)(?: ?[%‰])?(?: ?(?:{_FLAG}){_MORE})?$"
_WITHHELD = r"^(?:(?::|\.\.+) ?[@|]?[a-zA-Z]{1,3}|\[[a-z]\]|\([xX]\)|[xXF/]|n\.?/?d\.?)$"
_UNITS = {"%": 100, "‰": 1000}


def is_value(cell: str) -> bool:
    """Whether a cell holds a number, with or without a flag."""
    return cells.is_number(cell) or cells.is_number(re.sub(_FLAGGED, r"\1", cell))


def number_in(cell: str, decimal: str | None) -> float:
    """A cell's number, for a first look at a column. NaN where it has none."""
    if not is_value(cell):
        return math.nan
    kept = re.sub(rf"[^-0-9eE{decimal or '.,'}]", "", re.sub(_FLAGGED, r"\1", cell))
    try:
        return float(kept.replace(",", "."))
    except ValueError:
        return math.nan


def is_gap(cell: str) -> bool:
    """Whether a cell is empty, or holds a sign for a missing number."""
    return not cell or cell.casefold() in cells.MISSING or bool(re.match(_WITHHELD, cell))


def unflagged(table: Table, positions: Iterable[int], notes: Notes) -> tuple[Table, dict[int, int]]:
    """The table with bare numbers in some columns, and what those with `%` or `‰` are out of."""
    texts = sorted({at for at in positions if table.types[at] == "VARCHAR"})
    if not texts:
        return table, {}
    found = table.query(
        f"""SELECT position, count(*) AS count, min(cell) AS example, max(cell) AS another,
                   max(regexp_extract(cell, '[%‰]')) AS unit
            FROM (SELECT unnest({texts}) AS position,
                         trim(unnest([{", ".join(f"c{at}" for at in texts)}])) AS cell
                  FROM {table.rows(texts)})
            WHERE CASE WHEN TRY_CAST(cell AS DOUBLE) IS NULL
                       THEN {_bare("cell")} IS DISTINCT FROM cell END
            GROUP BY position ORDER BY position"""
    )
    if found.empty:
        return table, {}
    examples = dict.fromkeys(f'"{each}"' for each in [*found["another"][:2], found["example"][0]])
    notes.add(
        f"{table.name}: flags or signs were dropped from {counted(found['count'].sum(), 'cell')}, "
        f"such as {listed(examples)}. A cell with no number is missing."
    )
    cleaned = ", ".join(f"{_bare(f'trim(c{at})')} AS c{at}" for at in found["position"])
    units = {at: _UNITS[unit] for at, unit in found[["position", "unit"]].to_numpy() if unit}
    return replace(table, relation=f"(SELECT * REPLACE ({cleaned}) FROM {table.rows()})"), units


def _bare(cell: str) -> str:
    number = rf"regexp_replace({cell}, {literal(_FLAGGED)}, '\1')"
    return f"CASE WHEN NOT regexp_matches({cell}, {literal(_WITHHELD)}) THEN {number} END"
