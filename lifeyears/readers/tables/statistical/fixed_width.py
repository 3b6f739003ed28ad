"""A fixed-width file, whose columns a DDI codebook gives, as IPUMS delivers them."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lifeyears.methods import Indices
from lifeyears.problems import InputError
from lifeyears.readers.tables.statistical.ddi import Codebook, Variable, read_codebook
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.statistical.spooling import spooled
from lifeyears.readers.tables.table import Table

_BYTES_AT_ONCE = 1 << 24
_HOUSEHOLD, _PERSON = "H", "P"
_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)$"


@dataclass(frozen=True)
class _Records:
    lines: pa.Array
    numbers: Indices
    """Each line's number in the file."""

    def take(self, positions: Indices) -> "_Records":
        return _Records(self.lines.take(positions), self.numbers[positions])

    def cut(self, variable: Variable) -> pa.Array:
        return pc.binary_slice(self.lines, variable.start, variable.end)


def read_fixed_width(request: Request, start: bytes) -> list[Table] | None:
    """None if the file has a header, and so is delimited after all."""
    assert request.codebook
    codebook = read_codebook(*request.codebook)
    names = {each.name.lower().encode() for each in codebook.variables}
    if len(names & {*re.split(rb'[\s,;|"]+', start.partition(b"\n")[0].lower())}) > 1:
        return None
    kinds = codebook.record_types
    if not kinds:
        return [_table(request, request.name, codebook, None)]
    if _PERSON in kinds and not request.pick:
        return [_table(request, request.name, codebook, _PERSON)]
    return request.chosen(
        {kind: _table(request, f"{request.name}/{kind}", codebook, kind) for kind in kinds}
    )


def _table(request: Request, name: str, codebook: Codebook, kind: str | None) -> Table:
    """The records of one type. People get their household's columns, as in a rectangular file."""
    variables = own = codebook.variables_of(kind)
    if kind == _PERSON:
        taken = {each.name for each in own}
        variables = own + [v for v in codebook.variables_of(_HOUSEHOLD) if v.name not in taken]
    file = _File(request, codebook)

    def chunks(positions: Sequence[int], _: int) -> Iterator[list[pa.Array]]:
        for records, households in file.records(kind, with_households=len(variables) > len(own)):
            yield [
                file.column(records if at < len(own) else households, variables[at])
                for at in positions
            ]

    return Table(
        name,
        request.connection,
        spooled(chunks, request.scratch),
        tuple(each.name for each in variables),
        tuple(each.sql_type for each in variables),
        decimal=".",
        value_labels={each.name: each.value_labels for each in variables if each.value_labels},
        variable_labels={each.name: each.label for each in variables if each.label},
    )


@dataclass(frozen=True)
class _File:
    request: Request
    codebook: Codebook

    def records(
        self, kind: str | None, *, with_households: bool
    ) -> Iterator[tuple[_Records, _Records]]:
        """Chunks of the records of one type, and of the household record that each one follows."""
        last = _Records(pa.array([], pa.binary()), np.empty(0, int))
        for chunk in self._chunks():
            if kind is None:
                self._check_lengths(chunk, None)
                yield chunk, chunk
                continue
            lines = pa.concat_arrays([last.lines, chunk.lines])
            every = _Records(lines, np.concatenate([last.numbers, chunk.numbers]))
            positions = self._by_type(every)
            records = households = every.take(positions[kind])
            if with_households:
                preceding = np.searchsorted(positions[_HOUSEHOLD], positions[kind]) - 1
                self._refuse(records, preceding < 0, "follows no household record")
                households = every.take(positions[_HOUSEHOLD][preceding])
                last = every.take(positions[_HOUSEHOLD][-1:])
                for key in self.codebook.keys:
                    differs = pc.not_equal(records.cut(key), households.cut(key))
                    self._refuse(records, differs, f"follows a household of another {key.name}")
            yield records, households

    def column(self, records: _Records, variable: Variable) -> pa.Array:
        if variable.sql_type == "VARCHAR":
            distinct = records.cut(variable).dictionary_encode()
            texts = [self._decoded(each) for each in distinct.dictionary.to_pylist()]
            cells = pa.array(texts, pa.string()).take(distinct.indices)
        else:
            cells = self._numbers(records, variable)
        if variable.missing:
            cells = pc.if_else(pc.is_in(cells, pa.array(variable.missing, cells.type)), None, cells)
        return cells

    def _numbers(self, records: _Records, variable: Variable) -> pa.Array:
        text = pc.ascii_trim_whitespace(records.cut(variable).view(pa.string()))
        text = pc.if_else(pc.is_in(text, pa.array(["", "."])), None, text)
        if pc.all(pc.ascii_is_decimal(text), min_count=0).as_py() and not variable.decimals:
            return text.cast(pa.int64())
        is_faulty = pc.invert(pc.match_substring_regex(text, _NUMBER)).fill_null(False)
        self._refuse(records, is_faulty, f"has no number where {variable.name} should be")
        has_point = pc.match_substring(text, ".")
        if not variable.decimals and not pc.any(has_point).as_py():
            return pc.ascii_ltrim(text, "+").cast(pa.int64())
        return pc.divide(text.cast(pa.float64()), pc.if_else(has_point, 1, 10.0**variable.decimals))

    def _decoded(self, cell: bytes) -> str:
        try:
            return cell.decode().strip()
        except UnicodeDecodeError:
            return cell.decode(
                self.request.block.encoding or self.codebook.code_page, "replace"
            ).strip()

    def _chunks(self) -> Iterator[_Records]:
        width, number = max(each.end for each in self.codebook.variables), 1
        with self.request.file.open("rb") as stream:
            if stream.read(3) != codecs.BOM_UTF8:
                stream.seek(0)
            for block in iter(partial(stream.read, _BYTES_AT_ONCE), b""):
                lines = (
                    (block + stream.readline(width + _BYTES_AT_ONCE)).rstrip(b"\x1a").splitlines()
                )
                chunk = _Records(pa.array(lines, pa.binary()), number + np.arange(len(lines)))
                number += len(lines)
                yield chunk.take(np.flatnonzero(pc.binary_length(chunk.lines)))
        if number == 1:
            raise InputError(f"{self.request.name} is empty.")

    def _by_type(self, records: _Records) -> dict[str, Indices]:
        assert self.codebook.record_type
        found = pc.ascii_trim_whitespace(records.cut(self.codebook.record_type).view(pa.string()))
        kinds = self.codebook.record_types
        is_unknown = pc.invert(pc.is_in(found, pa.array(kinds)))
        self._refuse(records, is_unknown, "is of no record type that the codebook knows")
        positions = {kind: np.flatnonzero(pc.equal(found, kind)) for kind in kinds}
        for kind in kinds:
            self._check_lengths(records.take(positions[kind]), kind)
        return positions

    def _check_lengths(self, records: _Records, kind: str | None) -> None:
        """Another extract's codebook would cut each line in the wrong places, and get digits.

        A line may lack the blanks at its end. IPUMS fills numbers with zeros, so it has none there.
        """
        variables = self.codebook.variables_of(kind)
        width = max(each.end for each in variables)
        lengths = pc.binary_length(records.lines).to_numpy()
        if (lengths == width).all():
            return
        numbers = [each for each in variables if each.sql_type != "VARCHAR"]
        is_faulty = pc.match_substring_regex(
            pc.binary_slice(records.lines, width, 2**30), r"\S"
        ).to_numpy(zero_copy_only=False)
        for each in numbers:
            is_faulty |= (lengths < each.end) & (self.codebook.is_ipums | (lengths > each.start))
        self._refuse(records, is_faulty, f"does not have the codebook's {width:,} characters")

    def _refuse(self, records: _Records, is_faulty: pa.Array, cause: str) -> None:
        if len(faulty := np.flatnonzero(is_faulty)):
            raise InputError(
                f"line {records.numbers[faulty[0]]:,} of {self.request.name} {cause}. Either the "
                f"file is damaged, or {self.codebook.name} is the codebook of another extract. "
                "Fetch both again."
            )
