"""The data frames in R's .rds and .RData files.

SQL sees a factor's labels. A labelled number, as the package haven leaves it, is its code.
"""

import codecs
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import pyarrow as pa
import pyarrow.compute as pc

from lifeyears.decoding import NotATable
from lifeyears.problems import InputError, listed
from lifeyears.readers.tables.statistical.r_parsing import SAVE_ALONE, parse
from lifeyears.readers.tables.statistical.r_vectors import Vector
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.statistical.spooling import DAY, moments, spooled
from lifeyears.readers.tables.table import Table

ROWS_ALWAYS_ALLOWED = 1_000_000
"""Past this, a data frame may have one row for each byte of its file. Real ones need four bytes."""

_ROWS_AT_ONCE = 100_000
_CLASSES = {"factor": "VARCHAR", "Date": "DATE", "POSIXct": "TIMESTAMP", "integer64": "BIGINT"}


def read_r(request: Request) -> list[Table]:
    parsed = parse(request.file, request.name)
    top = Vector(parsed.object, request.block.encoding or _code_page(parsed.extra.encoding))
    with _explaining(request.name):
        objects = top.pairs() or {"": top}
        frames = dict(found for pair in objects.items() for found in _frames(*pair))
        if not frames:
            only = f", only {listed(objects)}" if all(objects) else ""
            raise NotATable(f"{request.name} holds no data frame{only}. {SAVE_ALONE}")
        if "" in frames:
            return [_table(request, request.name, frames[""])]
        return request.chosen(
            {name: _table(request, f"{request.name}/{name}", each) for name, each in frames.items()}
        )


def _frames(name: str, found: Vector) -> Iterator[tuple[str, Vector]]:
    """An object if it is a data frame, or else those in it, named as in R: `design$variables`."""
    if "data.frame" in found.get("class"):
        if found.elements():
            yield name, found
    elif elements := found.elements():
        names = found.get("names") or [None] * len(elements)
        for number, (part, element) in enumerate(zip(names, elements, strict=True), 1):
            yield from _frames(f"{name}${part or number}".removeprefix("$"), element)


def _table(request: Request, name: str, frame: Vector) -> Table:
    row_count = _row_count(frame)
    if row_count > max(ROWS_ALWAYS_ALLOWED, request.file.stat().st_size):
        raise InputError(
            f"{name} claims {row_count:,} rows, more than its size allows, which is over the "
            f"limit. {SAVE_ALONE}"
        )
    names = [each or "" for each in frame.get("names")]
    every = list(zip(names, frame.elements(), strict=True))
    kept = [(each, column) for each, column in every if _is_plain(column, row_count)]
    if others := [each for each, column in every if not _is_plain(column, row_count)]:
        request.notes.add(f"{name}: columns of lists or matrices were left out ({listed(others)}).")

    def chunks(positions: Sequence[int], size: int) -> Iterator[Sequence[pa.Array]]:
        size = min(size, _ROWS_AT_ONCE)
        with _explaining(name):
            if not row_count:
                yield [pa.array([], pa.null())] * len(positions)
            yield from zip(*(_cells(kept[at][1], size) for at in positions), strict=True)

    # The packages foreign and readstata13 keep the columns' labels on the frame.
    titles = frame.get("variable.labels") or frame.get("var.labels")
    labels = dict(zip(names, titles, strict=False))
    labels |= {each: title for each, column in kept for title in column.get("label")[:1]}
    return Table(
        name,
        request.connection,
        spooled(chunks, request.scratch),
        tuple(each for each, _ in kept),
        tuple(_sql_type(column) for _, column in kept),
        decimal=request.block.decimal,
        value_labels={each: codes for each, column in kept if (codes := _value_labels(column))},
        variable_labels={each: str(title) for each, title in labels.items() if title},
        row_count=row_count,
    )


def _row_count(frame: Vector) -> int:
    """R writes the row names 1 to n as the pair NA, -n."""
    if not (names := frame.attributes.get("row.names")):
        return frame.elements()[0].length
    if names.length == 2 and names.sql_type == "BIGINT" and names.values()[0] is None:
        return abs(int(names.values()[1]))
    return names.length


def _is_plain(column: Vector, row_count: int) -> bool:
    return column.sql_type is not None and column.length == row_count


def _sql_type(column: Vector) -> str:
    special = (_CLASSES[each] for each in column.get("class") if each in _CLASSES)
    return next(special, str(column.sql_type))


def _value_labels(column: Vector) -> dict[object, str]:
    codes = column.attributes.get("labels") or column.attributes.get("value.labels")
    if not codes or not codes.sql_type or "factor" in column.get("class"):
        return {}
    pairs = zip(codes.values(), codes.get("names"), strict=False)
    return {code: label.strip() for code, label in pairs if code is not None and label}


def _cells(column: Vector, size: int) -> Iterator[pa.Array]:
    sql_type = _sql_type(column)
    levels = pa.array([None, *column.get("levels")], pa.string())
    for cells in column.chunks(size):
        if "factor" in column.get("class"):
            yield levels.take(cells.cast(pa.int64()))
        elif sql_type in ("DATE", "TIMESTAMP"):
            numbers = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
            yield moments(numbers * (DAY if sql_type == "DATE" else 1), sql_type)
        else:
            yield _without_declared_missing(cells, column)


def _without_declared_missing(cells: pa.Array, column: Vector) -> pa.Array:
    """haven keeps SPSS's codes for no answer beside the column, and R takes them for NA."""
    if codes := column.get("na_values"):
        cells = pc.if_else(pc.is_in(cells, pa.array(codes).cast(cells.type)), None, cells)
    if ends := column.get("na_range"):
        is_within = pc.and_(pc.greater_equal(cells, ends[0]), pc.less_equal(cells, ends[1]))
        cells = pc.if_else(is_within, None, cells)
    return cells


def _code_page(native: str | None) -> str:
    """That of the computer which saved the file, where it says and is not plain or UTF-8."""
    with suppress(LookupError):
        if (name := codecs.lookup(native or "ascii").name) not in ("ascii", "utf-8"):
            return name
    return "cp1252"


@contextmanager
def _explaining(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, pa.ArrowException) as error:
        raise InputError(f"{name} has a malformed data frame ({error}). {SAVE_ALONE}") from None
