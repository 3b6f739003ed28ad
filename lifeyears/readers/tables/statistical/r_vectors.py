"""R's vectors as Arrow arrays, whether they are stored in full or in a compact form (ALTREP)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa
from rdata.parser import CharFlags, RObject, RObjectType

from lifeyears.decoding import tidy
from lifeyears.readers.tables.statistical.r_parsing import Stored, Text

_NA = np.iinfo(np.int32).min
_MOST_IN_AN_ATTRIBUTE = 5_000_000
_SQL_TYPES = {
    RObjectType.LGL: "BOOLEAN",
    RObjectType.INT: "BIGINT",
    RObjectType.REAL: "DOUBLE",
    RObjectType.STR: "VARCHAR",
}
_SEQUENCES = {"compact_intseq": "BIGINT", "compact_realseq": "DOUBLE"}


@dataclass(frozen=True)
class Vector:
    """Any R object. Only a vector of logicals, numbers or strings has a `sql_type`."""

    parsed: RObject
    code_page: str
    """That of the strings which are not UTF-8 and do not say what they are."""

    @cached_property
    def attributes(self) -> dict[str, "Vector"]:
        pairs = self.parsed.value[2] if self._form else self.parsed.attributes
        return self._beside(pairs).pairs() if pairs else {}

    @cached_property
    def sql_type(self) -> str | None:
        if not self._form:
            return _SQL_TYPES.get(self.parsed.info.type)
        if self._form.startswith("wrap_"):
            return self._inner.sql_type
        return "VARCHAR" if self._form == "deferred_string" else _SEQUENCES.get(self._form)

    @cached_property
    def length(self) -> int:
        if not self._form:
            return len(self.parsed.value)
        return int(self._inner.values()[0]) if self._form in _SEQUENCES else self._inner.length

    def get(self, attribute: str) -> list[Any]:
        """An attribute's values, and none if it is absent or is no plain vector."""
        found = self.attributes.get(attribute)
        return found.values() if found and found.sql_type else []

    def pairs(self) -> dict[str, "Vector"]:
        """The named parts of a pairlist, such as a workspace."""
        found, pair = {}, self.parsed
        while pair.info.type is RObjectType.LIST:
            first, rest = pair.value
            if pair.tag:
                found[self._symbol(pair.tag)] = self._beside(first)
            pair = rest
        return found

    def elements(self) -> list["Vector"]:
        """The parts of a list, such as a data frame's columns."""
        if self._form == "wrap_list":
            return self._inner.elements()
        is_list = self.parsed.info.type is RObjectType.VEC
        return [self._beside(each) for each in self.parsed.value] if is_list else []

    def values(self) -> list[Any]:
        if self.length > _MOST_IN_AN_ATTRIBUTE:
            raise ValueError(f"an attribute has over {_MOST_IN_AN_ATTRIBUTE:,} values")
        return [value for chunk in self.chunks(max(1, self.length)) for value in chunk.to_pylist()]

    def chunks(self, size: int) -> Iterator[pa.Array]:
        if self._form.startswith("wrap_"):
            yield from self._inner.chunks(size)
        elif self._form == "deferred_string":
            for chunk in self._inner.chunks(size):
                digits = (each if each is None else f"{each:.15g}" for each in chunk.to_pylist())
                yield pa.array(digits, pa.string())
        elif self.sql_type == "VARCHAR":
            for texts in self._texts(size):
                decoded = {text: self._decoded(text) for text in set(texts)}
                yield pa.array([decoded[text] for text in texts], pa.string())
        else:
            for start in range(0, self.length, size):
                yield self._typed(self._numbers(start, min(start + size, self.length)))

    @cached_property
    def _form(self) -> str:
        """The name of the compact form, if the vector is in one."""
        is_compact = self.parsed.info.type is RObjectType.ALTREP
        return self._symbol(self.parsed.value[0].value[0]) if is_compact else ""

    @cached_property
    def _inner(self) -> "Vector":
        """What a compact form is made from: a sequence's length, start and step, or a vector."""
        state = self.parsed.value[1]
        return self._beside(state if self._form in _SEQUENCES else state.value[0])

    def _numbers(self, start: int, stop: int) -> npt.NDArray[Any]:
        if self._form:
            _, first, step = self._inner.values()
            return np.asarray(first + step * np.arange(start, stop))
        if isinstance(self.parsed.value, Stored):
            return self.parsed.value.numbers(start, stop)
        part = self.parsed.value[start:stop]
        return np.asarray(
            part if self.sql_type == "DOUBLE" else np.ma.filled(part.astype(int), _NA)
        )

    def _typed(self, numbers: npt.NDArray[Any]) -> pa.Array:
        if "integer64" in self.get("class"):
            whole = numbers.view(np.int64)  # The package bit64 keeps its integers in doubles' bits.
            return pa.array(whole, mask=whole == np.iinfo(np.int64).min)
        if self.sql_type == "DOUBLE":
            return pa.array(numbers, mask=np.isnan(numbers))
        kind = bool if self.sql_type == "BOOLEAN" else np.int64
        return pa.array(numbers.astype(kind), mask=numbers == _NA)

    def _texts(self, size: int) -> Iterator[list[Text]]:
        if isinstance(strings := self.parsed.value, Stored):
            yield from strings.texts(size)
        else:
            for start in range(0, len(strings), size):
                yield [(each.info.gp, each.value) for each in strings[start : start + size]]

    def _decoded(self, text: Text) -> str | None:
        flags, content = text
        if content is None:
            return None
        if flags & CharFlags.LATIN1.value:
            return tidy(content.decode("cp1252", "replace"))
        try:
            return tidy(content.decode())
        except UnicodeDecodeError:
            return tidy(content.decode(self.code_page, "replace"))

    def _symbol(self, symbol: RObject) -> str:
        name = (symbol.referenced_object or symbol).value
        return self._decoded((name.info.gp, name.value)) or ""

    def _beside(self, parsed: RObject) -> "Vector":
        return Vector(parsed, self.code_page)
