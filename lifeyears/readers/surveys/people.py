"""A survey's rows with their design: the checked table `people`, in the sample's own connection.

The files' rows become `members`, with a column for each expression. `answers` reads those as
numbers and subgroups, `checked_answers` names the sexes, and `people` numbers the sampling units.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lifeyears.methods import Indices
from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed
from lifeyears.project.microdata import Microdata
from lifeyears.quoting import literal
from lifeyears.readers.labels.ages import age_band_of
from lifeyears.readers.surveys.checks import Census, check_answers
from lifeyears.readers.surveys.dimensions import Dimension, dimensions_of
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample, open_sample

_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class People:
    sample: Sample
    dimensions: list[Dimension]
    census: Census

    def arrays(self, query: str, **parameters: object) -> dict[str, Any]:
        """A query's columns, which must hold no NULL. They stream in, and are never held twice."""
        batches = self.sample.connection.sql(query, params=parameters).to_arrow_reader(
            _ROWS_AT_ONCE
        )
        columns = [np.empty(0, field.type.to_pandas_dtype()) for field in batches.schema]
        for batch in batches:
            for column, values in zip(columns, batch.columns, strict=True):
                column.resize(len(column) + len(values), refcheck=False)
                column[-len(values) :] = values.to_numpy()
        return dict(zip(batches.schema.names, columns, strict=True))

    def count(self, *conditions: str) -> tuple[int, ...]:
        """The rows of `answers` that meet each condition."""
        counts = ", ".join(f"count(*) FILTER ({condition})" for condition in conditions)
        return tuple(self.sample.run(f"SELECT {counts} FROM answers").fetchall()[0])

    def strata(self) -> Indices:
        """The stratum of each PSU."""
        query = "SELECT any_value(stratum) AS stratum FROM people GROUP BY psu ORDER BY psu"
        stratum: Indices = self.arrays(query)["stratum"]
        return stratum

    def replace_by(self, query: str, **parameters: object) -> None:
        """Keep a query's rows as `people`, and free the memory of all that came before."""
        self.sample.connection.execute(f"CREATE TEMP TABLE derived AS\n{query}", parameters)
        self.sample.run("CREATE OR REPLACE TEMP VIEW people AS FROM derived; DROP TABLE members")


@contextmanager
def open_people(
    block: Microdata,
    questions: Questions,
    people_query: str,
    notes: Notes,
    scratch_in: Path | None = None,
) -> Iterator[People]:
    """Read the files once. `people_query` is the text of sql/staging/survey_people.sql."""
    expressions = {
        "household": questions.household,
        "psu": block.psu or questions.household,
        "sex": questions.sex.column if questions.sex else None,
        **questions.numbers,
        **{f"groups.{name}": expression for name, expression in questions.groups.items()},
    }
    with open_sample(block, expressions, scratch_in, notes) as sample:
        sample.create("members", where="true" if questions.is_domain else sample.sql["where"])
        sample.release_files()
        kept = 'coalesce("where"::BOOLEAN, false)' if questions.is_domain else "true"
        if not sample.run(f"FROM members WHERE {kept} LIMIT 1").fetchall():
            raise InputError(f"nobody is left in {sample.file_names} after `from` and `where`.")
        dimensions = dimensions_of(sample, questions, kept)
        numbers = {key: _number(key, key in questions.flags) for key in questions.numbers}
        columns = {
            **{key: key for key in ("stratum", "household", "sex")},
            "psu": "psu" if expressions["psu"] else "rowid",
            "kept": kept,
            **numbers,
            "age": _age(sample, questions, notes),
            **{f"raw_{key}": f"members.{key}" for key in numbers},
            **{each.column: each.position for each in dimensions},
        }
        selected = ", ".join(f"{sql} AS {name}" for name, sql in columns.items())
        sample.run(f"CREATE TEMP VIEW answers AS SELECT {selected} FROM members")
        census = check_answers(sample, block, questions)
        sexes = "".join(f" WHEN {literal(code)} THEN '{sex}'" for code, sex in census.sexes.items())
        sex = f"CASE sex{sexes} END" if sexes else "NULL::VARCHAR"
        sample.run(
            f"CREATE TEMP VIEW checked_answers AS SELECT * REPLACE ({sex} AS sex) FROM answers"
        )
        sample.run(f"CREATE TEMP VIEW people AS\n{people_query}")
        yield People(sample, dimensions, census)


def _number(key: str, is_flag: bool = False) -> str:
    """A text file holds a flag as TRUE or yes as often as it does as 1."""
    number = f"TRY_CAST(members.{key} AS DOUBLE)"
    if is_flag:
        number = f"coalesce({number}, TRY_CAST(members.{key} AS BOOLEAN)::DOUBLE)"
    return f"CASE WHEN isfinite({number}) THEN {number} END"


def _age(sample: Sample, questions: Questions, notes: Notes) -> str:
    """SQL for the age in years. A label such as "45 to 49" or "80+" gives its first."""
    number = _number("age")
    if sample.types("members")["age"] in ("DOUBLE", "BIGINT"):
        return number
    labels = sample.run(
        f"SELECT DISTINCT age::VARCHAR FROM members WHERE age NOTNULL AND {number} ISNULL"
    ).fetchall()
    bands = {label: band for (label,) in sorted(labels) if (band := age_band_of(label))}
    if split := [
        label
        for label, (start, end) in bands.items()
        if any(start < age < end for age in questions.age_bands)
    ]:
        notes.warn(
            "ages_cut_through",
            f"The age bands cut through the ages {listed(split)}. Each counts as its first.",
        )
    cases = "".join(f" WHEN {literal(label)} THEN {band[0]}" for label, band in bands.items())
    return f"CASE members.age::VARCHAR{cases} ELSE {number} END" if cases else number
