"""A block's `where` and `columns`, run on one table with nothing else in reach."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from uuid import uuid4

import duckdb
import numpy as np
import pyarrow as pa

from lifeyears.problems import InputError, Problems, listed
from lifeyears.quoting import identifier
from lifeyears.readers.tables import cells
from lifeyears.readers.tables.runaway import Guard
from lifeyears.readers.tables.table import Table

_NUMBER = "number of the row"
_SEALED = {"enable_external_access": "false", "lock_configuration": "true", "threads": "1"}
_TOKEN = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")+)"|(\w+)""")


def selected(table: Table, where: str | None, values: Iterable[str] = ()) -> tuple[Table, int]:
    """The table as a block asks for it, and how many rows `where` left out.

    Those rows are blanked, so the others keep their numbers. Each of `values` is a header or a SQL
    expression on the headers. An expression becomes a last column that is headed by its own text,
    so `Table.read` takes either alike.
    """
    expressions = [value for value in dict.fromkeys(values) if not is_header(table, value)]
    if not where and not expressions:
        return table, 0
    sql = [_in_full(table, each) for each in (where or "true", *expressions)]
    rows = _typed(table, mentioned(table, sql))
    condition, *terms = (_by_case(table, each) for each in sql)
    with duckdb.connect(config={**_SEALED}) as sealed:
        guard = Guard(sealed, len(rows))
        sealed.register("rows of the file", rows)
        guard.examine("where", f'SELECT ({condition}\n) FROM "rows of the file"')
        with _explaining("`where`", "one SQL condition", table), guard.watching():
            kept = sealed.from_arrow(rows).filter(_parsed(condition)).to_arrow_table()
        try:
            computed = _evaluated(terms, kept, sealed, guard)
        except duckdb.Error:
            computed = []
            for expression, term in zip(expressions, terms, strict=True):
                with _explaining(f"the expression {expression!r}", "a header, or SQL", table):
                    computed += _evaluated([term], kept, sealed, guard)
    is_kept = np.isin(np.arange(len(rows)), kept[_NUMBER])
    source = pa.array(np.cumsum(is_kept) - 1, mask=~is_kept)
    added = {"kept": pa.array(is_kept)}
    added |= {f"c{at}": each.take(source) for at, each in enumerate(computed, len(table.header))}
    return _joined(table, pa.table(added), expressions), len(rows) - len(kept)


def _evaluated(
    terms: Sequence[str], rows: pa.Table, sealed: duckdb.DuckDBPyConnection, guard: Guard
) -> list[pa.ChunkedArray]:
    if not terms:
        return []
    together = ", ".join(f"({term}\n)" for term in terms)
    guard.examine("columns", f'SELECT {together} FROM "rows of the file"')
    columns = (
        _parsed(each).alias(str(at)) for at, each in enumerate([identifier(_NUMBER), *terms])
    )
    with guard.watching():
        found = sealed.from_arrow(rows).select(*columns).to_arrow_table()
    if len(found) != len(rows) or found.num_columns != len(terms) + 1:
        raise duckdb.InvalidInputException("it does not give one value for each row")
    return list(found.sort_by("0").columns[1:])


def is_header(table: Table, value: str) -> bool:
    """Whether a value of `columns` is meant as a header. A word that is none is a misspelt one."""
    if value.casefold() in map(str.casefold, chain(table.header, *table.parts)):
        return True
    if re.search(r"[-+*/<>=|']", value):
        return False
    return bool(table.named(value) or re.fullmatch(r"[^\W\d]\w*", value))


def mentioned(table: Table, sql: Iterable[str]) -> list[str]:
    """The columns that some SQL names. Its case tells `lx` from `Lx`, where a table has both."""
    tokens = (token for each in sql for token in _TOKEN.finditer(_in_full(table, each)))
    names = {(token[1] or token[2] or "").replace('""', '"') for token in tokens}
    loose = {name.lower() for name in names if name not in table.header}
    header = dict.fromkeys(filter(None, table.header))
    return [column for column in header if column in names or column.lower() in loose]


def _in_full(table: Table, sql: str) -> str:
    """SQL with a column's whole name where it gave one row of a header that has several."""

    def renamed(token: re.Match[str]) -> str:
        name = (token[1] or token[2] or "").replace('""', '"')
        if not name or (token[2] and name[0].isdigit()) or table.find(name):
            return token[0]
        found = [at for at, parts in enumerate(table.parts) if name in parts]
        return identifier(table.header[found[0]]) if len(found) == 1 else token[0]

    return _TOKEN.sub(renamed, sql)


def _aliases(table: Table) -> dict[str, str]:
    """Other names for the columns that differ only in case, which SQL cannot tell apart."""
    names = list(dict.fromkeys(table.header))
    lowered = [name.lower() for name in names]
    return {
        name: f"{name} ({at + 1})"
        for at, name in enumerate(names)
        if lowered.count(lowered[at]) > 1
    }


def _by_case(table: Table, sql: str) -> str:
    aliases = _aliases(table)

    def renamed(token: re.Match[str]) -> str:
        alias = aliases.get((token[1] or token[2] or "").replace('""', '"'))
        return identifier(alias) if alias else token[0]

    return _TOKEN.sub(renamed, sql)


def _parsed(sql: str) -> duckdb.Expression:
    return duckdb.SQLExpression(f"({sql}\n)")


def _typed(table: Table, columns: Sequence[str]) -> pa.Table:
    """Some columns, with numbers as numbers, beside each row's number."""
    numbers = pa.array(np.arange(table.count()))
    if not columns:
        return pa.table({_NUMBER: numbers})
    aliases = _aliases(table)
    renamed = replace(table, header=tuple(aliases.get(name, name) for name in table.header))
    table.connection.execute("DROP TABLE IF EXISTS filtered")
    renamed.copy_to("filtered", [aliases.get(name, name) for name in columns])
    problems = Problems()
    with problems.gather(table.name):
        typed = cells.with_natural_types(table.connection, "filtered", table.decimal)
    problems.raise_any()
    return table.connection.sql(typed).to_arrow_table().append_column(_NUMBER, numbers)


def _joined(table: Table, added: pa.Table, names: Sequence[str]) -> Table:
    table.connection.register(view := f"selection {uuid4().hex}", added)
    width = len(table.header) + len(names)
    blanked = ", ".join(f"if(kept, c{at}, NULL) AS c{at}" for at in range(width))
    joined = f"(FROM {table.rows()}) POSITIONAL JOIN {identifier(view)}"
    return replace(
        table,
        relation=f"(SELECT {blanked} FROM {joined})",
        header=(*table.header, *names),
        computed=(*table.computed, *names),
        types=(*table.types, *map(str, table.connection.from_arrow(added).types[1:])),
    )


@contextmanager
def _explaining(subject: str, wanted: str, table: Table) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        cause = str(error).partition("\n")[0].rstrip(".!")
        raise InputError(
            f"{subject} cannot be run on {table.name}: {cause}. Write {wanted} on its columns, "
            f"{listed(dict.fromkeys(filter(None, table.header)), 30)}, with text in single quotes "
            "and a header of several words in double quotes."
        ) from None
