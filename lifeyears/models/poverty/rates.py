"""A survey's headcounts and prevalence, and what is worth saying about them."""

from collections import Counter
from collections.abc import Iterator

from lifeyears.contracts.poverty import POVERTY_HEADCOUNT, POVERTY_PREVALENCE
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.rows import Piece
from lifeyears.models.surveys.tally import Tallies, Tally
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.project.survey import Survey

_ONE_POINT = 0.01
# A small sample may well miss the old. An empty band below this age suggests a wrong `where`.
_OLD_AGE = 65


def poverty_rates(
    tallies: Tallies, survey: Survey, lines: list[PovertyLine], notes: Notes
) -> Iterator[Piece]:
    published, empty_cells = survey.published_by_line(lines), Counter[tuple[str, str]]()
    for (line, dimension, _), tally in tallies.items():
        if dimension:
            empty_cells[dimension, line] += int((tally.weight == 0).sum())
        elif tally.sample_size is None:
            yield _by_age(tally, tally.sexes, line)
        else:
            _note_empty_bands(tally, notes)
            yield _by_age(tally, (*SEXES, "both"), line)
            headcount = tally.overall("poor")
            _compare(headcount, line, published.get(line), notes)
            yield headcount.rows(
                POVERTY_HEADCOUNT,
                poverty_line=line,
                sample_size=tally.sample_size.sum(),
                welfare=survey.welfare.kind if survey.welfare else None,
                published=published.get(line),
            )
    for (dimension, _), count in (+empty_cells).items():
        notes.add(
            f"The subgroups of `{dimension}` have {counted(count, 'empty cell')} of sex and age. "
            "Each takes the prevalence of its subgroup's nearest younger band (or else older)."
        )


def _by_age(tally: Tally, sexes: tuple[str, ...], line: str) -> Piece:
    people = None if tally.sample_size is None else [*map(tally.people, sexes)]
    shares = tally.profile("poor").on({"sex": sexes, "age_start": tally.bands})
    return shares.rows(POVERTY_PREVALENCE, poverty_line=line, sample_size=people)


def _compare(headcount: Drawn, line: str, published: float | None, notes: Notes) -> None:
    if published is not None and abs(headcount.estimate - published) > _ONE_POINT + 1e-12:
        notes.warn(
            "headcount_differs",
            f'The headcount under the line "{line}" is {headcount.estimate:.1%}, and '
            f"`published_headcount` is {published:.1%}: more than a point away. Check welfare's "
            "`period`, `per` and currency, the line and the weights.",
        )


def _note_empty_bands(tally: Tally, notes: Notes) -> None:
    for sex, weight in zip(tally.sexes, tally.weight, strict=True):
        if not weight.any():
            raise InputError(f"nobody with a weight is {sex}. Check `sex` and `where`.")
        if (empty := tally.bands[weight == 0]).size:
            notes.warn(
                "empty_age_band",
                f"Nobody {sex} is in {counted(empty.size, 'age band')} (from age "
                f"{listed(map(int, empty), None)}). An empty band takes the prevalence of the "
                "nearest younger one (or else older).",
                only_if=empty[0] < _OLD_AGE,
            )
