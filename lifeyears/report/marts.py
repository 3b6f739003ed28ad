"""The report's questions to the published database. Each is a file in queries/."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from math import ceil
from typing import Any

import duckdb
import pandas as pd

from lifeyears.progress_bars import hide_progress_bar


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

    def rows(self, name: str, *, digits: int = 8, most: int | None = None) -> Rows:
        """Past `most` rows, each analysis keeps evenly spaced years, back from its latest."""
        if most is None:
            return Rows(name, self.frame(name), digits)
        self._connection.execute(f"CREATE OR REPLACE TEMPORARY TABLE answer AS {_sql(name)}")
        counts = self._connection.execute(
            "SELECT analysis, year, count(*) AS size FROM answer GROUP BY ALL"
        ).df()
        back = counts.groupby("analysis")["year"].rank(ascending=False) - 1
        step = max(1, ceil(counts["size"].sum() / most))
        kept = counts[back.fillna(0) % step == 0]
        self.define("kept", kept)
        frame = self._connection.execute(
            "FROM answer SEMI JOIN kept ON answer.analysis = kept.analysis "
            "AND answer.year IS NOT DISTINCT FROM kept.year ORDER BY answer.rowid"
        ).df()
        thinning = f"To keep this file small, one year in {step} is shown; the database has all."
        return Rows(name, frame, digits, thinning if len(kept) < len(counts) else "")


def _sql(name: str) -> str:
    return (files(__package__) / "queries" / f"{name}.sql").read_text(encoding="utf-8")
