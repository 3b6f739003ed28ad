"""A survey's headcounts and prevalence, and what is worth saying about them."""

from collections import Counter

import pyarrow as pa

from lifeyears.models.rows import joined, rows_of
from lifeyears.models.surveys.tally import SEXES, Profile, Profiles
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed

_ONE_POINT = 0.01
# A small sample may well miss the old. An empty band below this age suggests a wrong `where`.
_OLD_AGE = 65


def poverty_rates(profiles: Profiles, published: dict[str, float], notes: Notes) -> pa.Table:
    """`staging.poverty_rates`."""
    pieces, empty_cells = [], Counter[tuple[str, str]]()
    for (line, dimension, _), profile in profiles.items():
        if dimension:
            empty_cells[dimension, line] += int((profile.totals["weight"][0] == 0).sum())
        elif profile.sample_size is None:
            pieces.append(_by_age(profile, profile.sexes, line))
        else:
            _note_empty_bands(profile, notes)
            pieces.append(_by_age(profile, (*SEXES, "both"), line))
            pieces.append(_headcount(profile, line, published.get(line), notes))
    for (dimension, _), count in (+empty_cells).items():
        notes.add(
            f"The subgroups of `{dimension}` have {counted(count, 'empty cell')} of sex and age. "
            "Each takes the prevalence of its subgroup's nearest younger band (or else older)."
        )
    return joined(pieces)


def _by_age(profile: Profile, sexes: tuple[str, ...], line: str) -> pa.Table:
    return rows_of(
        {"sex": sexes, "age_start": profile.bands},
        poverty_line=line,
        sample_size=None if profile.sample_size is None else [*map(profile.people, sexes)],
        **profile.share(sexes, profile.bands).summary(),
    )


def _headcount(profile: Profile, line: str, published: float | None, notes: Notes) -> pa.Table:
    headcount = profile.headcount()
    if published is not None and abs(headcount.estimate - published) > _ONE_POINT + 1e-12:
        notes.warn(
            f'The headcount under the line "{line}" is {headcount.estimate:.1%}, and '
            f"`published_headcount` is {published:.1%}: more than a point away. Check welfare's "
            "`period`, `per` and currency, the line and the weights."
        )
    return rows_of(
        {"sex": ["both"]},
        poverty_line=line,
        sample_size=None if profile.sample_size is None else profile.sample_size.sum(),
        published=published,
        **headcount.summary(),
    )


def _note_empty_bands(profile: Profile, notes: Notes) -> None:
    for sex, weight in zip(profile.sexes, profile.totals["weight"][0], strict=True):
        if not weight.any():
            raise InputError(f"nobody with a weight is {sex}. Check `sex` and `where`.")
        if (empty := profile.bands[weight == 0]).size:
            (notes.add if empty[0] >= _OLD_AGE else notes.warn)(
                f"Nobody {sex} is in {counted(empty.size, 'age band')} (from age "
                f"{listed(map(int, empty), None)}). An empty band takes the prevalence of the "
                "nearest younger one (or else older)."
            )
