"""The report's questions to the published database. Each is a file in queries/."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from math import ceil, prod
from typing import Any

import duckdb
import pandas as pd

from lifeyears.progress_bars import hide_progress_bar
from lifeyears.report.thinning import YEARS, Spare, thin

MOST_ROWS = 270_000
"""More would take too much memory, here and in the browser."""


@dataclass(frozen=True, eq=False)
class Rows:
    """A query's answer, to be carried in the page with this many significant digits.

    They must be just the digits shown or far more, or rounding twice changes the last one.
    """

    name: str
    frame: pd.DataFrame
    digits: int
    thinning: str = ""
    """What was left out to keep the page small, as a sentence."""
    thinner: "Callable[[Mapping[str, object]], Rows] | None" = None
    """Given a section's opening choices, the same with fewer rows. The database must be open."""
    worth: int = 1
    """How many times larger than the others it may be before it is thinned further."""

    def with_trends(self) -> list[str]:
        """The analyses that have more than one year."""
        years = self.frame.groupby("analysis")["year"].nunique()
        return years.index[years > 1].tolist()


class Marts:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        hide_progress_bar(connection)
        self._project = tomllib.loads(self.frame("about")["project_file"].item())
        self.define("places")
        self.define("indicator_titles")

    def define(self, name: str, frame: pd.DataFrame | None = None) -> None:
        """Give later queries a table: this frame, or else the answer to the query of that name."""
        if frame is None:
            self._connection.execute(f"CREATE TEMPORARY TABLE {name} AS {_sql(name)}")
        else:
            self._connection.register(name, frame)

    def settings(self, section: str) -> dict[str, Any]:
        """A section's blocks in the project file that the database records, in the file's order."""
        return self._project.get(section, {})

    def frame(self, name: str) -> pd.DataFrame:
        return self._connection.execute(_sql(name)).df()

    def rows(self, name: str, *spares: Spare, digits: int = 8) -> Rows:
        """The answer for a figure, which can be thinned by the columns in `spares`.

        At first only the first of them is thinned, and only past `MOST_ROWS`. Later queries can
        read the whole answer under its name.
        """
        if not spares:
            return Rows(name, self.frame(name), digits)
        self.define(name)
        columns = [spare.column for spare in spares] + ["analysis"] * (YEARS in spares)
        keys = self._connection.execute(
            f"SELECT {', '.join(columns)}, count(*) AS size FROM {name} GROUP BY ALL"
        ).df()
        is_same = " AND ".join(f"own.{it} IS NOT DISTINCT FROM kept.{it}" for it in columns)
        counts = [spare.count(keys) for spare in spares]

        def thinned(factor: int, opening: Mapping[str, object]) -> Rows:
            kept, thinning = thin(keys, spares, factor, opening)
            self.define("kept", kept)
            subset = f"SEMI JOIN kept ON {is_same} ORDER BY own.rowid" if thinning else ""
            frame = self._connection.execute(f"FROM {name} AS own {subset}").df()
            # To lose places or ages is worse than to lose years.
            most, worth = (counts[0], 1) if factor < counts[0] else (prod(counts), 3)
            thinner = partial(thinned, min(most, ceil(1.4 * factor))) if factor < most else None
            return Rows(name, frame, digits, thinning, thinner, worth)

        return thinned(min(counts[0], ceil(keys["size"].sum() / MOST_ROWS) or 1), {})


def _sql(name: str) -> str:
    return (files(__package__) / "queries" / f"{name}.sql").read_text(encoding="utf-8")
