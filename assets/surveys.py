"""A step for each survey: from its files to poverty by sex and age in every replicate."""

from lifeyears.assets.engine.step import Step, referenced
from lifeyears.assets.engine.writing import Work
from lifeyears.contracts.poverty import POVERTY_RATES, POVERTY_REPLICATES
from lifeyears.contracts.sources import INDICATORS
from lifeyears.models.life_tables.staged import Sampling
from lifeyears.models.poverty.lines import given_lines, local_lines, survey_location
from lifeyears.models.poverty.rates import poverty_rates
from lifeyears.models.surveys.replicates import Queries, replicate
from lifeyears.models.surveys.tally import Domain, Profile, Profiles, replicate_rows
from lifeyears.project.file_names import find_files
from lifeyears.project.model import Project
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey
from lifeyears.readers.prevalence_table import read_prevalence
from lifeyears.readers.surveys.people import open_people


def survey_step(name: str, project: Project, sampling: Sampling) -> Step:
    """Reading and bootstrap are one step, so that only a survey's totals are ever stored."""
    survey = project.surveys[name]
    lines = survey.lines(project)
    prices = project.prices if any(map(survey.needs_prices, lines)) else None

    def build(work: Work) -> None:
        if survey.prevalence:
            profiles = _from_tables(work, name, survey, lines, sampling)
        else:
            profiles = _from_microdata(work, name, survey, lines, prices, sampling)
        rates = poverty_rates(profiles, survey.published_by_line(lines), work.notes)
        kind = {"welfare": survey.welfare.kind} if survey.welfare and survey.welfare.kind else {}
        work.write(POVERTY_RATES, rates, survey=name, **kind)
        work.write(POVERTY_REPLICATES, replicate_rows(profiles), survey=name)

    return Step(
        ("surveys", name),
        "staging",
        "Poverty by sex and age under each line, in the full sample and in every replicate.",
        build,
        makes=[POVERTY_RATES, POVERTY_REPLICATES],
        needs=referenced(prices),
        subject=f"surveys.{name}",
        settings=(survey, lines, prices, sampling),
        paths=survey.paths(),
        kinds=["duckdb", "numpy"],
    )


def _from_microdata(
    work: Work,
    name: str,
    survey: Survey,
    lines: list[PovertyLine],
    prices: Prices | None,
    sampling: Sampling,
) -> Profiles:
    indicators = work.read(INDICATORS, location=survey_location(survey)) if prices else None
    local = local_lines(survey, lines, prices, indicators, work.notes)
    people_query = work.sql("staging/survey_people")
    queries = Queries(work.sql("staging/survey_cells"), work.sql("staging/survey_ranking"))
    with open_people(survey, people_query, work.notes, work.scratch) as people:
        work.cite(people.sample.origins)
        return replicate(people, local, queries, name, sampling, work.notes)


def _from_tables(
    work: Work, name: str, survey: Survey, lines: list[PovertyLine], sampling: Sampling
) -> Profiles:
    profiles, origins = {}, []
    given_lines(survey, lines, work.notes)
    for line, paths in survey.prevalence.items():
        rows, read = read_prevalence(survey, find_files(paths), line, work.notes)
        profiles[Domain(line)] = Profile.tabulated(rows, name, sampling)
        origins += read
    work.cite(origins)
    return profiles
