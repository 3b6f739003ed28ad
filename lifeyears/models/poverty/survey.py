"""A `[surveys]` block: from its files to poverty by sex and age, in every replicate."""

from collections.abc import Iterable, Iterator

from lifeyears.contracts.surveys import PREVALENCE_TABLES
from lifeyears.methods import Indices
from lifeyears.models.drawn import Sampling
from lifeyears.models.poverty.counting import people_with_welfare, unit_totals
from lifeyears.models.poverty.health_states import with_states
from lifeyears.models.poverty.lines import given_lines, local_lines
from lifeyears.models.poverty.rates import Rates, judge_table
from lifeyears.models.poverty.relative_lines import RelativeLines
from lifeyears.models.rows import Piece
from lifeyears.models.surveys.replicates import Adjustment, Sums, replicate_in_batches
from lifeyears.models.surveys.tally import Domain, Tallies, Tally, tally_rows
from lifeyears.models.surveys.unit_totals import UnitTotals, read_units, unit_rows
from lifeyears.models.work import Work
from lifeyears.problems import InputError
from lifeyears.project.file_names import find_files
from lifeyears.project.poverty import Prices
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey
from lifeyears.readers.prevalence_table import read_prevalence


def tabulate(
    survey: Survey, lines: list[PovertyLine], prices: Prices | None, work: Work
) -> Iterator[Piece]:
    """All that `analyse` needs of the files, so that other draws need not read them again."""
    if not survey.prevalence:
        found, stratum, _ = _count(survey, lines, prices, work)
        yield from unit_rows(found, stratum)
        return
    given_lines(survey, lines, work.notes)
    for line, paths in survey.prevalence.items():
        rows, origins = read_prevalence(survey, find_files(paths), line, work.notes)
        work.origins.extend(origins)
        judge_table(rows["prevalence"], line, work.notes)
        columns = ["sex", "age_start", "prevalence", "standard_error"]
        yield PREVALENCE_TABLES, rows[columns].assign(question=line)


def analyse(
    name: str, survey: Survey, lines: list[PovertyLine], sampling: Sampling, work: Work
) -> Iterator[Piece]:
    """The replicates and the poverty rates, from what `tabulate` gave."""
    if not survey.prevalence:
        batches = replicate_in_batches(*read_units(work), name, sampling, work.notes)
        return _results(batches, survey, lines, work)
    quantiles = sampling.stream("survey", name).random(sampling.draws)
    tallies = {
        Domain(line): Tally.tabulated("poor", rows, quantiles)
        for line, rows in work.read(PREVALENCE_TABLES).groupby("question")
    }
    return _results([tallies], survey, lines, work)


def analyse_from_files(
    name: str,
    survey: Survey,
    lines: list[PovertyLine],
    prices: Prices | None,
    sampling: Sampling,
    work: Work,
) -> Iterator[Piece]:
    """`tabulate` and `analyse` in one, to bootstrap a relative line from each person's welfare."""
    found, stratum, move = _count(survey, lines, prices, work)
    batches = replicate_in_batches(found, stratum, name, sampling, work.notes, move)
    return _results(batches, survey, lines, work)


def _count(
    survey: Survey, lines: list[PovertyLine], prices: Prices | None, work: Work
) -> tuple[list[UnitTotals], Indices, Adjustment | None]:
    """The totals, each PSU's stratum, and what moves a relative line in the bootstrap."""
    local, relative = local_lines(survey, lines, prices, work), None
    with people_with_welfare(survey, work) as people:
        stratum = people.strata()
        if any(line.of_median for line in local):
            relative = RelativeLines(people, survey, local, len(stratum), work)
        found = unit_totals(people, survey, relative.lines if relative else local, work)
        if relative and people.replicates:
            blocks = [each.replicated for each in found if each.replicated is not None]
            for number, weight in enumerate(people.replicates):
                sums = [Sums(at, 0, each[number : number + 1]) for at, each in enumerate(blocks)]
                relative.move(weight[None], sums)
    return found, stratum, relative.move if relative else None


def _results(
    batches: Iterable[Tallies], survey: Survey, lines: list[PovertyLine], work: Work
) -> Iterator[Piece]:
    rates, whole = Rates(survey, lines, work.notes), dict[Domain, Tally]()
    for batch in batches:
        for domain, given in batch.items():
            tally = given if survey.has_ages else given.without_ages()
            if domain.dimension:
                yield from rates.of_subgroup(domain, tally)
                yield from tally_rows({domain: tally.only("poor")})
            else:
                whole[domain] = tally
    for line in lines:
        if not survey.lacks(line) and Domain(line.text) not in whole:
            raise InputError(
                f'nobody has an age, a sex, a weight above 0 and all that the line "{line.text}" '
                "needs. Check their expressions."
            )
    for domain, tally in whole.items():
        if not domain.subgroup:
            yield from rates.of_survey(domain.question, tally)
    rates.note_assumptions()
    yield from tally_rows(with_states(whole, work.notes) if survey.healthy else whole)
