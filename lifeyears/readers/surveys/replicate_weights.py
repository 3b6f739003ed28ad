"""The replicate weights that come with a survey. They are read in turn from a scratch file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
from scipy import sparse

from lifeyears.methods import Array, Indices, bootstrap
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed, suggestion
from lifeyears.project.microdata import ReplicateWeights
from lifeyears.quoting import identifier
from lifeyears.readers.surveys.sample import Sample, number_in


@dataclass(frozen=True)
class ReplicateColumns:
    sample: Sample
    names: list[str]
    scales: Array
    """What multiplies each replicate's squared deviation in the variance."""

    def __iter__(self) -> Iterator[Array]:
        """Each replicate's weights, in the order of the column `person`."""
        for number in range(len(self.names)):
            yield np.fromfile(self._file(number))

    def sums(self, person: Indices, cell: Indices, values: Sequence[Array], cells: int) -> Array:
        """Some people's values, weighted and summed, as replicates × values × cells."""
        shape = (cells, len(next(iter(self))))
        tables = [sparse.coo_array((each, (cell, person)), shape) for each in values]
        for table in tables:
            table.eliminate_zeros()
        return np.array([[table @ weight for table in tables] for weight in self])

    def set_aside(self, is_counted: str, block: ReplicateWeights, notes: Notes) -> None:
        """Check the columns of `members`, and save each. `is_counted` is a condition on `answers`.

        A large table spills to disk, and DuckDB would spill it anew at every reading.
        """
        rows = self.sample.connection.sql
        own = rows(f"SELECT if({is_counted}, weight, NULL) FROM answers").to_arrow_table()[0]
        is_wanted = own.is_valid().to_numpy()
        people, total = int(is_wanted.sum()), np.nansum(own.to_numpy())
        given, totals = [], []
        for number in range(len(self.names)):
            query = f"SELECT {number_in(identifier(_key(number)))} FROM members"
            weight = rows(query).to_arrow_table()[0].to_numpy()
            is_given = np.isfinite(weight)
            weight = np.where(is_given, weight, 0)
            weight.tofile(self._file(number))
            given.append(int(np.count_nonzero(is_given & is_wanted)))
            totals.append(weight.sum(where=is_wanted))
        if lacking := [name for name, each in zip(self.names, given, strict=True) if each < people]:
            raise InputError(
                f"`replicate_weights` is missing or no number in {listed(lacking)}, for up to "
                f"{counted(people - min(given), 'person', 'people')} with a weight. Check "
                "`columns` and the join, or leave those people out with `where`."
            )
        if people and not 0.5 <= (ratio := np.mean(totals) / total) <= 2:
            notes.warn(
                "replicate_weights",
                f"The replicate weights add up to {ratio:.2g} times the total of `weight`, on "
                "average. They may be multipliers: each must be a full weight. If so, list "
                'products in `columns`, as in ["weight * rep1", "weight * rep2"].',
            )
        low, high = self.scales.min(), self.scales.max()
        scale = f"{low:.6g}" if low == high else f"from {low:.6g} to {high:.6g}"
        notes.add(
            f"Standard errors come from {len(self.names)} replicate weights, by the method "
            f"{block.method}: each squared deviation is multiplied by c = {scale}."
        )

    def _file(self, number: int) -> Path:
        return self.sample.scratch / _key(number)


def is_replicate(block: ReplicateWeights | None, column: str) -> bool:
    """Whether a column must be loaded for them."""
    if not block:
        return False
    if block.pattern:
        patterns = (block.pattern, block.pattern.rpartition(".")[2])
        return any(_matches(column, each) for each in patterns)
    return any(_mentions(each, column) for each in block.columns)


def replicate_columns(
    sample: Sample, block: ReplicateWeights, weight: str, files: Sequence[str]
) -> ReplicateColumns:
    """Find the columns, and add them to the sample's expressions."""
    names = expressions = block.columns
    if pattern := block.pattern:
        table, _, rest = pattern.partition(".")
        prefix, pattern = (f"{identifier(table)}.", rest) if table in files else ("", pattern)
        names = [
            each
            for each in sample.headers
            if _matches(each, pattern) and not _mentions(weight, each)
        ]
        if len(names) < 2:
            raise InputError(
                f'`replicate_weights` needs two columns or more, and "{pattern}" matches '
                f"{listed(names) or 'none'} in {sample.file_names}. "
                f"{suggestion(pattern, sample.headers)}"
            )
        expressions = [prefix + identifier(each) for each in names]
    if isinstance(block.scale, list) and len(block.scale) != len(names):
        raise InputError(
            f"`replicate_weights` has {counted(len(names), 'column')}, and its `scale` lists "
            f"{len(block.scale)}. Give one number, or one for each column."
        )
    sample.require({_key(number): each for number, each in enumerate(expressions)})
    scale = block.scale or bootstrap.replicate_scale(block.method, len(names), block.fay)
    return ReplicateColumns(sample, names, np.full(len(names), scale, float))


def _key(number: int) -> str:
    return f"replicate_weights.{number + 1}"


def _matches(column: str, pattern: str) -> bool:
    return fnmatchcase(column.casefold(), pattern.casefold().replace("[", "[[]"))


def _mentions(expression: str, column: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(column)}(?!\w)", expression, re.IGNORECASE))
