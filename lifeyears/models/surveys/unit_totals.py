"""A survey's people summed to its sampling units, which is all that the bootstrap needs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lifeyears.contracts.surveys import SAMPLING_UNITS, UNIT_TOTALS
from lifeyears.methods import Array, Indices
from lifeyears.models.rows import Piece, as_lists, rows_of
from lifeyears.models.surveys.tally import WEIGHT
from lifeyears.models.work import Work
from lifeyears.project.microdata import Microdata
from lifeyears.readers.surveys.dimensions import Dimension
from lifeyears.readers.surveys.people import People, open_people
from lifeyears.readers.surveys.questions import Questions


@dataclass(frozen=True)
class UnitTotals:
    """One question in one dimension. Each array has an item for each PSU and cell with people."""

    question: str
    dimension: str
    subgroups: Sequence[str]
    psu: Indices
    cell: Indices
    """The position among subgroups × sexes × age bands."""
    people: Indices
    totals: Mapping[str, Array]
    """`weight`, and then each measure's weighted sum."""


@contextmanager
def people_of(block: Microdata, questions: Questions, work: Work) -> Iterator[People]:
    query = work.sql("staging/survey_people")
    with open_people(block, questions, query, work.notes, work.scratch) as people:
        work.origins.extend(people.sample.origins)
        yield people


def sum_to_units(
    people: People,
    question: str,
    measures: Sequence[str],
    dimension: Dimension,
    work: Work,
    measured: str = "FROM people",
    **parameters: object,
) -> UnitTotals:
    """Sum some columns of the query `measured`. Whoever lacks the first of them is left out."""
    sums = people.arrays(
        f"WITH measured AS (\n{measured}\n)\n{work.sql('staging/survey_cells')}",
        subgroup=f"^{dimension.column}$",
        first=f"^{measures[0]}$",
        measures=f"^({'|'.join(measures)})$",
        **parameters,
    )
    totals = {name: sums[name] for name in (WEIGHT, *measures)}
    places = (sums[name] for name in ("psu", "cell", "people"))
    return UnitTotals(question, dimension.name, dimension.labels, *places, totals=totals)


def unit_rows(found: Sequence[UnitTotals], stratum: Indices) -> Iterator[Piece]:
    yield SAMPLING_UNITS, rows_of({}, stratum=as_lists(stratum))
    for each in found:
        lists = {
            **{name: getattr(each, name) for name in ("psu", "cell", "people")},
            "subgroups": np.array(each.subgroups, object),
            "measures": np.array(list(each.totals), object),
            "totals": np.concatenate(list(each.totals.values())),
        }
        columns = {name: as_lists(values) for name, values in lists.items()}
        yield UNIT_TOTALS, rows_of({}, question=each.question, dimension=each.dimension, **columns)


def read_units(work: Work) -> tuple[list[UnitTotals], Indices]:
    """The reverse of `unit_rows`."""
    table = work.as_written(UNIT_TOTALS)
    found = [_unit_totals(table, row) for row in range(len(table))]
    return found, work.as_written(SAMPLING_UNITS)["stratum"][0].values.to_numpy()


def _unit_totals(table: pa.Table, row: int) -> UnitTotals:
    question, dimension, subgroups, measures = (
        table[name][row].as_py() for name in ("question", "dimension", "subgroups", "measures")
    )
    psu, cell, people, totals = (
        table[name][row].values.to_numpy() for name in ("psu", "cell", "people", "totals")
    )
    by_measure = dict(zip(measures, totals.reshape(len(measures), len(psu)), strict=True))
    return UnitTotals(question, dimension, subgroups, psu, cell, people, by_measure)
