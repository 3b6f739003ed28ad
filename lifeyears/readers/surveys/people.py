"""A survey's rows with their design: the checked table `people`, in the sample's own connection.

The files' rows become `members`, with a column for each expression. `answers` reads those as
numbers and subgroups, `checked_answers` numbers the sexes, and `people` numbers the sampling units.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lifeyears.methods import Indices
from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.microdata import Microdata
from lifeyears.quoting import identifier, literal
from lifeyears.readers.surveys.ages import age_in_years
from lifeyears.readers.surveys.checks import Census, check_answers
from lifeyears.readers.surveys.dimensions import Dimension, dimensions_of
from lifeyears.readers.surveys.no_answers import NoAnswers
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.replicate_weights import (
    ReplicateColumns,
    is_replicate,
    replicate_columns,
)
from lifeyears.readers.surveys.sample import Sample, number_in, open_sample
from lifeyears.spelling import plain

_ROWS_AT_ONCE = 100_000

SqlFiles = Callable[[str], str]
"""Gives the text of a file in sql/, by its name."""


@dataclass(frozen=True)
class People:
    sample: Sample
    dimensions: list[Dimension]
    census: Census
    replicates: ReplicateColumns | None
    """The survey's own replicate weights, if the block names them."""
    spares: dict[str, str]
    """The column that was found for each of the questions' `spares`."""
    parted: int
    """The people whom `where` left out of households that it kept."""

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
        query = "SELECT stratum_number AS stratum FROM units ORDER BY psu_number"
        stratum: Indices = self.arrays(query)["stratum"]
        return stratum

    def replace_by(self, query: str, **parameters: object) -> None:
        """Keep a query's rows as `people`, and free the memory of all that came before."""
        self.sample.connection.execute(f"CREATE TEMP TABLE derived AS\n{query}", parameters)
        self.sample.run("CREATE OR REPLACE TEMP VIEW people AS FROM derived")
        self.sample.run("DROP TABLE members")


@contextmanager
def open_people(
    block: Microdata,
    questions: Questions,
    sql: SqlFiles,
    notes: Notes,
    scratch_in: Path | None = None,
) -> Iterator[People]:
    """Read the files once."""
    expressions = {
        "household": questions.household,
        "psu": block.psu or questions.household,
        "sex": questions.sex.column if questions.sex else None,
        **questions.numbers,
        **{f"groups.{name}": expression for name, expression in questions.groups.items()},
    }
    given = block.replicate_weights

    def is_wanted(column: str) -> bool:
        is_spare = any(_is_spare(column, each) for each in questions.spares.values())
        return is_spare or is_replicate(given, column)

    with open_sample(block, expressions, scratch_in, notes, is_wanted) as sample:
        _doubt_constants(sample, questions, notes)
        no_answers, spares = NoAnswers(sample, block, questions), _spares(sample, questions)
        weight = questions.numbers["weight"] or ""
        replicates = replicate_columns(sample, given, weight, list(block.files)) if given else None
        sample.create("members", where="true" if questions.is_domain else sample.sql["where"])
        parted = _parted(sample) if block.where and questions.household else 0
        sample.release_files()
        kept = 'coalesce("where"::BOOLEAN, false)' if questions.is_domain else "true"
        if not sample.run(f"FROM members WHERE {kept} LIMIT 1").fetchall():
            raise InputError(f"nobody is left in {sample.file_names} after `from` and `where`.")
        dimensions = dimensions_of(sample, questions, kept)
        _define_answers(sample, questions, kept, dimensions, notes)
        census = check_answers(sample, block, questions, notes)
        no_answers.note(kept, notes)
        if replicates and given:
            is_counted = f"kept AND age NOTNULL AND {questions.counted} AND {questions.answered}"
            replicates.set_aside(is_counted, given, notes)
        sexes = "".join(
            f" WHEN {literal(code)} THEN {int(sex == 'male')}" for code, sex in census.sexes.items()
        )
        sex = f"CASE sex{sexes} END" if sexes else "NULL::INTEGER"
        sample.run(
            f"CREATE TEMP VIEW checked_answers AS SELECT * REPLACE ({sex} AS sex) FROM answers"
        )
        sample.run(f"CREATE TEMP TABLE units AS\n{sql('staging/survey_units')}")
        sample.run(f"CREATE TEMP VIEW people AS\n{sql('staging/survey_people')}")
        yield People(sample, dimensions, census, replicates, spares, parted)


def _define_answers(
    sample: Sample, questions: Questions, kept: str, dimensions: list[Dimension], notes: Notes
) -> None:
    numbers = {
        key: _finite(key, key in questions.flags) if expression else "NULL::DOUBLE"
        for key, expression in questions.numbers.items()
    }
    labels = {key: key if key in sample.sql else "NULL::INTEGER" for key in ("household", "sex")}
    columns = {
        **labels,
        **{key: key if key in sample.sql else "NULL::DOUBLE" for key in questions.spares},
        "person": "rowid::INTEGER",
        "stratum": "stratum",
        "psu": "psu" if "psu" in sample.sql else "rowid",
        "kept": kept,
        "size": "1",
        **numbers,
        "age": age_in_years(sample, questions, numbers["age"], notes),
        **{f"raw_{key}": f"members.{key}" for key in numbers if key in sample.sql},
        **{each.column: each.position for each in dimensions},
    }
    selected = ", ".join(f"{sql} AS {identifier(name)}" for name, sql in columns.items())
    sample.run(f"CREATE TEMP VIEW answers AS SELECT {selected} FROM members")


def _doubt_constants(sample: Sample, questions: Questions, notes: Notes) -> None:
    for key, text in questions.numbers.items():
        if text and text.isdigit() and text in sample.headers:
            notes.warn(
                "unknown_name",
                f"`{key}` is taken as the number {text}, though a column has that name. For the "
                f"column, write '\"{text}\"'.",
            )


def _is_spare(column: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, plain(column)))


def _spares(sample: Sample, questions: Questions) -> dict[str, str]:
    found = {}
    for key, pattern in questions.spares.items():
        for column in sample.headers:
            if _is_spare(column, pattern) and sample.offer(key, identifier(column), is_flag=True):
                found[key] = column
                break
    return found


def _parted(sample: Sample) -> int:
    household, where = sample.sql["household"], sample.sql["where"]
    dropped = (
        f"SELECT {household} AS household FROM {sample.source}\n"
        f"WHERE NOT coalesce(({where})::BOOLEAN, false)"
    )
    # The expression need not work on the rows that `where` is there to keep from it.
    with suppress(InputError), sample.guard.watching():
        query = f"SELECT count(*) FROM ({dropped}) SEMI JOIN members USING (household)"
        return int(sample.run(query).fetchall()[0][0])
    return 0


def _finite(key: str, is_flag: bool) -> str:
    number = number_in(f"members.{key}", is_flag=is_flag)
    return f"CASE WHEN isfinite({number}) THEN {number} END"
