"""A step for each mart that a project uses, which checks it.

A mart with a SQL file needs the tables that the file names. Any other is its own rows, as made.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from graphlib import TopologicalSorter

from lifeyears.assets.engine.step import Step
from lifeyears.contracts import CONTRACTS, MARTS
from lifeyears.contracts.provenance import WRITTEN_AT_PUBLISHING
from lifeyears.contracts.table import Contract
from lifeyears.models.rows import Piece
from lifeyears.models.work import Work
from lifeyears.project.model import Project
from lifeyears.sql import has_sql, sql_text, tables_read


def steps(project: Project, earlier: Sequence[Step]) -> Iterator[Step]:
    makers: dict[str, list[Step]] = {}
    for step in earlier:
        for table in step.tables:
            makers.setdefault(table.name, []).append(step)
    reads = {
        mart.name: sorted(tables_read(sql_text(_file(mart)))) if has_sql(_file(mart)) else []
        for mart in MARTS
        if mart not in WRITTEN_AT_PUBLISHING
    }
    for name in filter(reads.__contains__, TopologicalSorter(reads).static_order()):
        sources = [CONTRACTS[each] for each in reads[name] or [name]]
        if all(table.name in makers for table in sources):
            needs = [(step, table) for table in sources for step in makers[table.name]]
            makers[name] = [_mart_step(CONTRACTS[name], needs)]
            yield from makers[name]


def _mart_step(mart: Contract, needs: Sequence[tuple[Step, Contract]]) -> Step:
    has_rows = any(step.promises_rows(table) for step, table in needs)
    return Step(
        ("marts", mart.table),
        "marts",
        mart.description,
        partial(_transform, mart.name) if has_sql(_file(mart)) else None,
        makes=[mart],
        needs=sorted({step.key for step, _ in needs}),
        may_be_empty=[] if has_rows else [mart],
        name_column="",
        kinds=["duckdb", "greatexpectations"],
    )


def _transform(name: str, work: Work) -> Iterator[Piece]:
    yield CONTRACTS[name], work.transform(_file(CONTRACTS[name]))


def _file(mart: Contract) -> str:
    return f"marts/{mart.table}"
