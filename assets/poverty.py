"""The steps of each survey and each `[pfle]` block."""

from collections.abc import Iterator

import pandas as pd

from lifeyears.assets.step import Step, referenced
from lifeyears.assets.work import Work
from lifeyears.contracts.poverty import (
    POVERTY_REPLICATES,
    STAGED_HEADCOUNT,
    STAGED_PFLE,
    STAGED_PREVALENCE,
    SURVEY_CELLS,
)
from lifeyears.contracts.sources import INDICATORS, STAGED_LIFE_TABLES
from lifeyears.models.mortality_draws import Sampling
from lifeyears.models.pfle import choose_year, mortality_by_sex, poverty_free_years
from lifeyears.models.poverty_bootstrap import poverty_rates, replicate
from lifeyears.models.poverty_lines import local_lines, survey_location
from lifeyears.problems import InputError
from lifeyears.project.model import Project
from lifeyears.project.poverty import Pfle, Prices, Survey
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.readers.household_survey import open_people


def steps(project: Project) -> Iterator[Step]:
    sampling = Sampling(project.draws, project.seed)
    for name, survey in project.surveys.items():
        lines = survey.lines(project)
        needs_prices = any(
            line.kind == "dollar"
            and not survey.lacks(line)
            and line.ppp_round not in survey.conversion
            for line in lines
        )
        yield survey_cells(name, survey, lines, project.prices if needs_prices else None)
        yield bootstrap(name, sampling)
    for name, block in project.pfle.items():
        yield monte_carlo(name, block, block.chosen(project.surveys), sampling)


def survey_cells(
    name: str, survey: Survey, lines: list[PovertyLine], prices: Prices | None
) -> Step:
    def build(work: Work) -> None:
        amounts = local_lines(survey, lines, prices, work.read(INDICATORS), work.notes)
        with open_people(survey, work.notes, work.scratch) as sample:
            sample.connection.register("poverty_lines", amounts)
            is_per_household = bool(survey.welfare and survey.welfare.per == "household")
            cells = sample.connection.sql(
                work.sql("staging/survey_cells"),
                params={"survey": name, "is_per_household": is_per_household},
            )
            work.write(SURVEY_CELLS, cells.to_arrow_table())
            work.cite(sample.origins)

    return Step(
        ("surveys", name),
        "staging",
        "The survey's people, judged against each poverty line and summed to sampling units.",
        build,
        makes=[SURVEY_CELLS],
        needs=referenced(prices),
        subject=f"surveys.{name}",
        settings=(survey, lines, prices),
        paths=survey.paths(),
        kinds=["duckdb"],
    )


def bootstrap(name: str, sampling: Sampling) -> Step:
    def build(work: Work) -> None:
        replicates = replicate(work.read(SURVEY_CELLS), name, sampling, work.notes)
        headcount, prevalence = poverty_rates(replicates, work.notes)
        work.write(POVERTY_REPLICATES, replicates)
        work.write(STAGED_HEADCOUNT, headcount)
        work.write(STAGED_PREVALENCE, prevalence)

    return Step(
        ("bootstrap", name),
        "models",
        "Poverty by age and sex in each Rao–Wu replicate of the survey's design.",
        build,
        makes=[POVERTY_REPLICATES, STAGED_HEADCOUNT, STAGED_PREVALENCE],
        needs=[("surveys", name)],
        subject=f"surveys.{name}",
        settings=sampling,
        kinds=["numpy"],
    )


def monte_carlo(name: str, block: Pfle, surveys: dict[str, Survey], sampling: Sampling) -> Step:
    places = {survey: (survey_location(each), each.year) for survey, each in surveys.items()}

    def build(work: Work) -> None:
        results = []
        for survey, (location, year) in places.items():
            replicates = work.read(POVERTY_REPLICATES, survey=survey)
            tables = work.read(STAGED_LIFE_TABLES, location=location)
            if tables.empty:
                raise InputError(
                    f"no source in `life_tables` has a table for {location}, the location of "
                    f"surveys.{survey}. Correct it, or leave the survey out with `surveys`."
                )
            for source, own in tables.groupby("source"):
                chosen = choose_year(own, block.year or year, work.notes)
                mortality = mortality_by_sex(chosen, sampling, work.notes)
                results += [
                    poverty_free_years(mortality, rows).assign(
                        survey=survey,
                        location=location,
                        year=year,
                        source=source,
                        poverty_line=line,
                    )
                    for line, rows in replicates.groupby("poverty_line")
                    if line in block.lines
                ]
            for source in sorted(set(block.life_tables) - set(tables["source"])):
                work.notes.warn(f"{source} has no life table for surveys.{survey}.", location)
        work.write(
            STAGED_PFLE, pd.concat(results or [pd.DataFrame()]), analysis=name, basis="microdata"
        )

    return Step(
        ("pfle", name),
        "models",
        "Sullivan's method in each draw: replicate i of a survey meets draw i of mortality.",
        build,
        makes=[STAGED_PFLE],
        needs=[
            *(("life_tables", source) for source in block.life_tables),
            *(("bootstrap", survey) for survey in surveys),
        ],
        subject=f"pfle.{name}",
        settings=(block, places, sampling),
        kinds=["numpy"],
    )
