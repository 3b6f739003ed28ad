"""The steps of each `[hale]` block."""

from collections.abc import Iterator

from lifeyears.assets.step import Step
from lifeyears.assets.work import Work
from lifeyears.contracts.health import GROUP_CELLS, STAGED_HALE, STAGED_INEQUALITY
from lifeyears.models.hale import measure_hale
from lifeyears.models.subgroups import in_each_distribution
from lifeyears.project.health import Hale
from lifeyears.project.model import Project
from lifeyears.readers.groups import read_groups


def steps(project: Project) -> Iterator[Step]:
    for name, block in project.hale.items():
        yield group_cells(name, block)
        yield hale(name, block)


def group_cells(name: str, block: Hale) -> Step:
    def build(work: Work) -> None:
        rows, origins = read_groups(block, work.files)
        frames = {"group_rows": in_each_distribution(block, rows)}
        work.write(GROUP_CELLS, work.transform("staging/group_cells", frames, analysis=name))
        work.cite(origins)

    return Step(
        ("groups", name),
        "staging",
        "Death rates and quality of life by group and age, pooled for each distribution.",
        build,
        makes=[GROUP_CELLS],
        subject=f"hale.{name}",
        settings=block,
        paths=block.paths(),
        kinds=["duckdb"],
    )


def hale(name: str, block: Hale) -> Step:
    def build(work: Work) -> None:
        expectancies, inequality = measure_hale(block, work.read(GROUP_CELLS))
        work.write(STAGED_HALE, expectancies)
        work.write(STAGED_INEQUALITY, inequality, analysis=name)

    return Step(
        ("hale", name),
        "models",
        "Each group's health-adjusted life expectancy, and the inequality between groups.",
        build,
        makes=[STAGED_HALE, STAGED_INEQUALITY],
        needs=[("groups", name)],
        subject=f"hale.{name}",
        settings=block,
        kinds=["numpy"],
    )
