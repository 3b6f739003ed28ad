"""A household survey as one checked table, `people`, in the sample's own connection."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lifeyears.methods import Indices
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.survey import Survey
from lifeyears.quoting import identifier, literal
from lifeyears.readers.surveys.checks import (
    HOUSEHOLDS,
    NUMBERS,
    check_households,
    check_members,
    finite,
)
from lifeyears.readers.surveys.sample import Sample, open_sample

_MOST_SUBGROUPS = 500
_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Dimension:
    """An entry of `groups`. Its `column` in `people` holds positions in `subgroups`."""

    name: str
    column: str
    subgroups: list[str]


@dataclass(frozen=True)
class People:
    sample: Sample
    dimensions: list[Dimension]
    """First the whole survey, whose one subgroup has no name."""
    has_scale: bool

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

    def strata(self) -> Indices:
        """The stratum of each PSU."""
        query = "SELECT any_value(stratum) AS stratum FROM people GROUP BY psu ORDER BY psu"
        stratum: Indices = self.arrays(query)["stratum"]
        return stratum


@contextmanager
def open_people(
    survey: Survey, people_query: str, notes: Notes, scratch_in: Path | None = None
) -> Iterator[People]:
    """Read the files once. `people_query` is the text of sql/staging/survey_people.sql."""
    if not survey.sex:
        raise InputError("the survey has no microdata.")
    expressions = {
        "household": survey.household,
        "psu": survey.psu or survey.household,
        "age": survey.age,
        "sex": survey.sex.column,
        "weight": survey.weight,
        "welfare": survey.welfare.value if survey.welfare else None,
        "equivalence_scale": survey.equivalence_scale,
        "national_line": survey.national_line,
        "poor": survey.poor,
        **{f"groups.{name}": expression for name, expression in survey.groups.items()},
    }
    with open_sample(survey, expressions, scratch_in, notes) as sample:
        sample.create("members", where=sample.sql["where"])
        sample.release_files()
        sex = check_members(sample, survey, survey.sex, notes)
        is_per_household = bool(survey.welfare and survey.welfare.per == "household")
        if survey.welfare and survey.household:
            check_households(sample, survey, notes)
        source = f"members LEFT JOIN {HOUSEHOLDS} USING (household)"
        if not is_per_household and not survey.equivalence_scale:
            source = "(SELECT *, 1 AS household_size FROM members)"

        dimensions, selected = [Dimension("", "subgroup_0", [""])], ["0::SMALLINT AS subgroup_0"]
        for name, expression in survey.groups.items():
            subgroups, position = _subgroups(sample, name, expression, notes)
            dimensions.append(Dimension(name, f"subgroup_{len(dimensions)}", subgroups))
            selected.append(f"{position} AS {dimensions[-1].column}")
        selected += [f"{finite(key)} AS {key}" for key in NUMBERS]
        sample.run(
            f"CREATE TEMP VIEW checked_members AS SELECT stratum, psu, household_size, "
            f"{sex} AS sex, {', '.join(selected)} FROM {source}"
        )
        sample.connection.execute(
            f"CREATE TEMP TABLE people AS\n{people_query}", {"is_per_household": is_per_household}
        )
        sample.run(f"DROP TABLE members; DROP TABLE IF EXISTS {HOUSEHOLDS}")
        yield People(sample, dimensions, has_scale=bool(survey.equivalence_scale))


def _subgroups(sample: Sample, name: str, expression: str, notes: Notes) -> tuple[list[str], str]:
    """A dimension's labels, and SQL for each person's position among them."""
    column = identifier(f"groups.{name}")
    found = sample.run(
        f"SELECT nullif({column}::VARCHAR, ''), count(*), any_value({column}) FROM members "
        f"GROUP BY 1 ORDER BY 1 NULLS FIRST LIMIT {_MOST_SUBGROUPS + 2}"
    ).fetchall()
    if found[0][0] is None:
        people = counted(found.pop(0)[1], "person", "people")
        notes.add(f"`groups.{name}` is missing for {people}, left out of its subgroups only.")
    if not 0 < len(found) <= _MOST_SUBGROUPS:
        raise InputError(
            f"`groups.{name}` has {f'over {_MOST_SUBGROUPS}' if found else 'no'} values. Name a "
            "column such as region, or put numbers into bands with CASE."
        )
    value_labels = sample.value_labels(expression)
    codes = [
        text if isinstance(value, str) else text.removesuffix(".0") for text, _, value in found
    ]
    labels = [
        value_labels.get(value) or code for code, (*_, value) in zip(codes, found, strict=True)
    ]
    spellings = Counter(" ".join(code.casefold().split()) for code in codes)
    if twins := [spelling for spelling, count in spellings.items() if count > 1]:
        notes.warn(
            f"`groups.{name}` spells {listed(twins)} in several ways, each of which is a subgroup. "
            "To merge them, write lower(...) around its expression."
        )
    texts = ", ".join(literal(text) for text, *_ in found)
    position = f"(list_position([{texts}], {column}::VARCHAR) - 1)::SMALLINT"
    return labels if len(set(labels)) == len(labels) else codes, position
