"""A survey's people summed to its sampling units, which is all that the bootstrap needs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from lifeyears.contracts.surveys import SAMPLING_UNITS, UNIT_TOTALS
from lifeyears.methods import Array, Indices
from lifeyears.models.rows import Piece, as_list, from_list, rows_of
from lifeyears.models.surveys.tally import CELLS, WEIGHT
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
    units: Indices
    """The PSUs in which each subgroup lives."""
    psu: Indices
    cell: Indices
    """The position among subgroups × sexes × age bands."""
    people: Indices
    totals: Mapping[str, Array]
    """`weight`, and then each measure's weighted sum."""
    scales: Array | None = None
    """The variance's c for each of the survey's own replicate weights, if it has them."""
    replicated: Array | None = None
    """The totals under those weights, as replicates × measures × cells."""

    @property
    def cells(self) -> int:
        return CELLS * len(self.subgroups)

    def part(self, subgroups: slice) -> "UnitTotals":
        """Those of some subgroups alone, for the bootstrap."""
        labels = self.subgroups[subgroups]
        if len(labels) == len(self.subgroups):
            return self
        cell = self.cell - CELLS * subgroups.start
        kept = (cell >= 0) & (cell < CELLS * len(labels))
        totals = {name: each[kept] for name, each in self.totals.items()}
        items = self.psu[kept], cell[kept], self.people[kept]
        return UnitTotals(
            self.question, self.dimension, labels, self.units[subgroups], *items, totals=totals
        )

    def by_cell(self) -> "UnitTotals":
        """Summed over the PSUs: the full sample's totals."""
        cell = np.arange(self.cells)
        people = np.bincount(self.cell, self.people, self.cells).astype(int)
        totals = {
            name: np.bincount(self.cell, each, self.cells).astype(float)
            for name, each in self.totals.items()
        }
        return replace(self, psu=0 * cell, cell=cell, people=people, totals=totals)


@contextmanager
def people_of(block: Microdata, questions: Questions, work: Work) -> Iterator[People]:
    with open_people(block, questions, work.sql, work.notes, work.scratch) as people:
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
    counted, parameters = counted_people(measures[0], dimension, work, measured, parameters)
    chosen = {"measures": f"^({'|'.join(measures)})$", **parameters}
    sums = people.arrays(f"{counted}\n{work.sql('staging/survey_cells')}", **chosen)
    found = _from_sums(sums, question, measures, dimension)
    if not people.replicates:
        return found
    found = found.by_cell()  # Replicate weights have no need of the PSUs.
    sums.clear()
    rows = people.arrays(
        f"{counted} SELECT person, place, size::DOUBLE AS {WEIGHT}, "
        "size::DOUBLE * COLUMNS($measures) AS '\\0' FROM counted",
        **chosen,
    )
    values = [rows[name] for name in found.totals]
    replicated = people.replicates.sums(rows["person"], rows["place"], values, found.cells)
    return replace(found, scales=people.replicates.scales, replicated=replicated)


def _from_sums(
    sums: Mapping[str, Any], question: str, measures: Sequence[str], dimension: Dimension
) -> UnitTotals:
    psu, cell, people = (sums[name] for name in ("psu", "cell", "people"))
    shape = (psu.max(initial=0) + 1, len(dimension.labels))
    units = (sparse.csr_array((people, (psu, cell // CELLS)), shape) > 0).sum(axis=0)
    totals = {name: sums[name] for name in (WEIGHT, *measures)}
    return UnitTotals(question, dimension.name, dimension.labels, units, psu, cell, people, totals)


def counted_people(
    measure: str, dimension: Dimension, work: Work, measured: str, parameters: Mapping[str, object]
) -> tuple[str, dict[str, object]]:
    """A WITH clause that ends in the table `counted`, and its parameters."""
    counted = work.sql("staging/survey_counted")
    clause = f"WITH measured AS (\n{measured}\n), counted AS (\n{counted}\n)"
    return clause, {"subgroup": f"^{dimension.column}$", "first": f"^{measure}$", **parameters}


def unit_rows(found: Sequence[UnitTotals], stratum: Indices) -> Iterator[Piece]:
    yield SAMPLING_UNITS, rows_of({}, stratum=as_list(stratum))
    for each in found:
        lists = {
            **{name: getattr(each, name) for name in ("units", "psu", "cell", "people")},
            **{name: getattr(each, name) for name in ("scales", "replicated")},
            "subgroups": np.array(each.subgroups, object),
            "measures": np.array(list(each.totals), object),
            "totals": np.concatenate(list(each.totals.values())),
        }
        columns = {name: as_list(values) for name, values in lists.items()}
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
    units, psu, cell, people, totals = (
        from_list(table[name][row]) for name in ("units", "psu", "cell", "people", "totals")
    )
    by_measure = dict(zip(measures, totals.reshape(len(measures), len(psu)), strict=True))
    scales, replicated = (from_list(table[name][row]) for name in ("scales", "replicated"))
    if replicated is not None:
        replicated = replicated.reshape(-1, len(measures), CELLS * len(subgroups))
    return UnitTotals(
        question, dimension, subgroups, units, psu, cell, people, by_measure, scales, replicated
    )
