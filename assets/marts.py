"""A step for each mart that a project uses. What it needs is read off its SQL file."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter

from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.writing import Work
from lifeyears.contracts import CONTRACTS, MARTS
from lifeyears.contracts.provenance import WRITTEN_AT_PUBLISHING
from lifeyears.contracts.table import Contract
from lifeyears.project.model import Project
from lifeyears.sql import sql_text, tables_read


def steps(project: Project, earlier: Sequence[Step]) -> Iterator[Step]:
    reads = {
        mart.name: tables_read(sql_text(f"marts/{mart.table}"))
        for mart in MARTS
        if mart not in WRITTEN_AT_PUBLISHING
        and (mart.section is None or getattr(project, mart.section, None))
    }
    makers = list(earlier)
    for name in TopologicalSorter(
        {name: sorted(each) for name, each in reads.items()}
    ).static_order():
        needs = [
            step
            for step in makers
            if any(table.name in reads.get(name, ()) for table in step.tables)
        ]
        if needs:
            makers.append(mart_step(CONTRACTS[name], needs))
            yield makers[-1]


def mart_step(mart: Contract, needs: Sequence[Step]) -> Step:
    def build(work: Work) -> None:
        work.write(mart, work.transform(f"marts/{mart.table}"))

    return Step(
        ("marts", mart.table),
        "marts",
        mart.description,
        build,
        makes=[mart],
        needs=sorted(step.key for step in needs),
        kinds=["duckdb", "greatexpectations"],
    )
