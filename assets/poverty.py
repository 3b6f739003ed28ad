"""The steps of each `[pfle]` block: its places one by one, and then across countries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.writing import Work
from lifeyears.assets.surveys import survey_step
from lifeyears.contracts import poverty as contracts
from lifeyears.contracts.provenance import STAGED_SOURCES
from lifeyears.contracts.sources import STAGED_LOCATIONS
from lifeyears.contracts.table import Contract
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.models.poverty.analysis import Analysis
from lifeyears.models.poverty.countries import across_countries
from lifeyears.models.poverty.lines import survey_location
from lifeyears.models.poverty.places import Gazetteer, Place, headcount_places, note_mixed_welfare
from lifeyears.models.rows import Piece, joined
from lifeyears.models.surveys.tally import Profiles, read_profiles
from lifeyears.project.model import Project
from lifeyears.project.poverty import Pfle
from lifeyears.readers.layouts import own_tables


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    yield from (survey_step(name, project, sampling) for name in project.surveys)
    for name, block in project.pfle.items():
        yield monte_carlo(name, block, project, sampling)
        yield comparisons(name, block, project)


def monte_carlo(name: str, block: Pfle, project: Project, sampling: Sampling) -> Step:
    chosen = block.chosen(project.surveys)
    surveys = [
        Place(
            key, survey_location(each), each.year, "tabulated" if each.prevalence else "microdata"
        )
        for key, each in chosen.items()
    ]
    kinds = {key: each.welfare.kind for key, each in chosen.items() if each.welfare}
    is_made = {
        contracts.STAGED_PFLE: True,
        contracts.PFLE_DRAWS: True,
        contracts.STAGED_SEX_GAPS: True,
        contracts.STAGED_SOURCE_DIFFERENCES: len(block.life_tables) > 1,
        contracts.STAGED_COUNTERFACTUALS: bool(block.counterfactuals.model_fields_set),
        contracts.STAGED_ADJUSTED: bool(kinds),
        contracts.STAGED_SUBGROUPS: any(each.groups for each in chosen.values()),
    }

    def build(work: Work) -> None:
        def life_tables(wanted: pd.DataFrame) -> pd.DataFrame:
            first, last = wanted["location"].min(), wanted["location"].max()
            return _rows(work, "pfle_life_tables", wanted, first_location=first, last_location=last)

        def profiles(survey: str) -> Profiles:
            [file] = work.store.files(contracts.POVERTY_REPLICATES, [("surveys", survey)])
            return dict(read_profiles(pq.ParquetFile(file).read(use_threads=False)))

        note_mixed_welfare(kinds, work.notes)
        gazetteer = Gazetteer(work.read(STAGED_LOCATIONS))
        analysis = Analysis(block, life_tables, profiles, gazetteer, sampling, work.notes)
        _write(work, analysis.run([*surveys, *_headcounts(work, block)]), name)

    return Step(
        ("pfle", name),
        "models",
        "Sullivan's method in each draw: replicate i of a survey meets draw i of mortality.",
        build,
        makes=[table for table, is_wanted in is_made.items() if is_wanted],
        needs=[
            *(("life_tables", source) for source in block.life_tables),
            *(("indicators", indicator) for indicator in sorted(set(block.headcounts.values()))),
            *(("surveys", survey) for survey in block.used(project.surveys)),
        ],
        subject=f"pfle.{name}",
        settings=(block, surveys, kinds, sampling),
        kinds=["numpy"],
    )


def comparisons(name: str, block: Pfle, project: Project) -> Step:
    def build(work: Work) -> None:
        named = [each.name for each in block.references() if each.section == "indicators"]
        countries = _rows(work, "pfle_countries", year=block.year)
        indicators = _rows(work, "pfle_indicators", indicators=named)
        _write(work, across_countries(countries, indicators, block, work.notes), name)

    return Step(
        ("pfle_countries", name),
        "models",
        "Averages, ranks and comparisons with other indicators, in each draw.",
        build,
        makes=[
            contracts.STAGED_AVERAGES,
            contracts.STAGED_RANKS,
            contracts.STAGED_RANK_DIFFERENCES,
            contracts.STAGED_CORRELATIONS,
        ],
        # Any indicator's files may be the ones that give countries their regions.
        needs=[
            ("pfle", name),
            *(("life_tables", source) for source in block.life_tables),
            *(("indicators", indicator) for indicator in project.indicators),
        ],
        subject=f"pfle.{name}",
        settings=block,
        kinds=["duckdb", "numpy"],
    )


def _headcounts(work: Work, block: Pfle) -> Iterator[Place]:
    for line, indicator in block.headcounts.items():
        rows = _rows(work, "published_headcounts", indicator=indicator, year=block.year)
        layouts = work.read(STAGED_SOURCES, source=f"indicators.{indicator}")["layout"]
        is_own = set(layouts) == {own_tables.INDICATOR.name}
        yield from headcount_places(rows, indicator, line, work.notes, may_be_shares=is_own)


def _rows(
    work: Work, query: str, wanted: pd.DataFrame | None = None, **parameters: object
) -> pd.DataFrame:
    frames = {} if wanted is None else {"wanted": wanted}
    return work.transform(f"staging/{query}", frames, **parameters).to_arrow_table().to_pandas()


def _write(work: Work, pieces: Iterable[Piece], analysis: str) -> None:
    tables: dict[Contract, list[pa.Table]] = defaultdict(list)
    for table, rows in pieces:
        tables[table].append(rows)
    for table in work.step.makes:
        work.write(table, joined(tables.pop(table, [])), analysis=analysis)
