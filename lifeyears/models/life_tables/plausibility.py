"""Life tables judged as a reviewer would: by their level, their age pattern and their sexes.

The limits lie outside what the UN's, WHO's and HMD's tables show for ordinary years.
docs/guards.md gives the figures.
"""

from collections.abc import Iterator

import numpy as np

from lifeyears.methods import Array, Indices, Mask
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.life_tables.findings import Finding, Names
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.notes import Notes
from lifeyears.problems import counted, listed

# Life expectancy by age, with straight lines between the ages.
_LONGEST = {0: 95, 60: 38, 80: 21, 85: 18, 100: 10}
_SHORTEST = {0: 20, 1: 12, 40: 8, 60: 5, 80: 1, 85: 1, 86: 0}
_LEAST_AGEING = 1.5
_STRAY = 3.5
_STANDARD_ERRORS = 4
_ROUGH = 0.1
_FEW_PEOPLE = 5000
"""The person-years at or below which England's public health offices publish no life expectancy."""


def judge(
    mortality: Mortality,
    names: Names,
    notes: Notes,
    deaths: Array | None = None,
    years: Array | Indices | None = None,
    *,
    lead: float = 0,
    from_rates: Mask | bool = True,
) -> None:
    """Warn of central tables that lie outside human experience.

    Tables are numbered in the order of their labels, the last axis fastest. `deaths`, in their
    shape, widen the limits by what chance can do, and `years` widen them for projections. `lead`
    is the share by which a favoured group's old age may be longer than any nation's.
    `from_rates` marks the tables whose rates were given, and not derived.
    """
    ages, central = mortality.ages, mortality.table[0]
    columns = (central.death_probability, central.years_lived)
    table = LifeTable(ages, *(each.reshape(-1, len(ages)) for each in columns))
    counts = np.full((1, len(ages)), np.inf)
    if deaths is not None:
        counts = np.nan_to_num(deaths.reshape(-1, len(ages)), nan=np.inf, posinf=np.inf)
    ahead = np.maximum(np.ravel(0 if years is None else years) - 2025, 0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for said in names.sentences(*_levels(table, counts, ahead / 150 + lead)):
            notes.warn("implausible_life_expectancy", *said)
        for said in names.sentences(*_patterns(table, counts, from_rates)):
            notes.warn("implausible_age_pattern", *said)


def judge_sexes(
    female: Array, male: Array, names: Names, notes: Notes, chance: Array | float = 0
) -> None:
    """Warn where men outlive women, given the life expectancies of numbered pairs of tables.

    `chance` is how far a pair could differ by chance alone: see `by_chance`.
    """
    lead = male - female
    advice = "Check that the sexes are not swapped."
    is_ahead = lead > np.divide(chance, _STANDARD_ERRORS)
    if is_ahead.sum() > len(lead) / 2:
        worst = int(np.argmax(np.where(is_ahead, lead, 0)))
        notes.warn(
            "men_outlive_women",
            f"Men outlive women in {is_ahead.sum():,} of {counted(len(lead), 'pair')} of tables, "
            f"by up to {lead[worst]:.1f} years in {names.of(worst)}. They do so in about "
            f"1% of the world's tables. {advice}",
        )
        return
    finding = Finding(
        lead - chance - np.where(male > 70, 1.5, 4),
        lambda at: (
            f"has men outliving women, by {male[at]:.1f} years to {female[at]:.1f}, where "
            f"women usually lead by about 5. {advice}"
        ),
    )
    for said in names.sentences(finding):
        notes.warn("men_outlive_women", *said)


def judge_sizes(people: Array, deaths: Array, names: Names, notes: Notes) -> None:
    """Warn of the tables that rest on few person-years, given each one's totals."""
    if (small := np.flatnonzero(people <= _FEW_PEOPLE)).size:
        smallest = small[np.argsort(people[small], kind="stable")].tolist()
        named = [
            f"{names.of(at)} ({people[at]:,.0f} people, {deaths[at]:,.0f} deaths)"
            for at in smallest[:4]
        ]
        more = [f"{len(small) - 4:,} more"] * (len(small) > 4)
        notes.warn(
            "small_population",
            f"A stable life expectancy needs over {_FEW_PEOPLE:,} person-years, and there are too "
            f"few in {listed(named + more)}. Pool years or places.",
        )


def by_chance(*deaths: Array) -> Array:
    """The years by which life expectancies from so many deaths might differ. NaN is no count."""
    # Ages at death have a standard deviation of up to about 20 years.
    variance = sum(np.nan_to_num(20**2 / np.maximum(each, 1)) for each in deaths)
    return _STANDARD_ERRORS * np.sqrt(variance)


def _levels(table: LifeTable, deaths: Array, allowance: Array) -> Iterator[Finding]:
    ages, expectancy = table.ages, table.life_expectancy
    longest, shortest = (
        np.interp(ages, list(limits), list(limits.values())) for limits in (_LONGEST, _SHORTEST)
    )
    # Chance moves the years lived in old age, at most, and is never an excuse for twice as many.
    later_deaths = deaths[:, ::-1].cumsum(axis=1)[:, ::-1]
    room = np.minimum(_STANDARD_ERRORS / np.sqrt(later_deaths), 1)
    highest = longest + np.minimum(longest, 20) * (room + allowance[:, None])
    lowest = shortest / (1 + room)
    advice = "Check the scale of the rates, and the oldest ages."
    if_short = f"{advice} In a war or a famine it may be real."
    if ages[-1] < 40:
        advice = if_short = (
            f"Its last age is {ages[-1]:g}: if the ages are codes of age groups, give each "
            "group's first age instead."
        )

    def finding(ratio: Array, side: str, limits: Array, advice: str) -> Finding:
        def sentence(at: int) -> str:
            age = np.nanargmax(ratio[at])
            first = f", and of {expectancy[at, 0]:,.1f} at age {ages[0]:g}" if age else ""
            return (
                f"has a life expectancy of {expectancy[at, age]:,.1f} years at age {ages[age]:g}, "
                f"where {side} {limits[age]:.3g} is expected{first}. {advice}"
            )

        return Finding(np.fmax.reduce(ratio, axis=1) - 1, sentence)

    yield finding(expectancy / highest, "at most", longest, advice)
    yield finding(lowest / expectancy, "at least", shortest, if_short)


def _patterns(table: LifeTable, deaths: Array, from_rates: Mask | bool) -> Iterator[Finding]:
    ages, rate = table.ages, table.death_rate
    is_closed = ages < ages[-1]

    def mean_rate(first: float, stop: float) -> tuple[Array, Array]:
        """Over the closed bands that start in a range; and the log of a ratio's room for chance."""
        bands = is_closed & (ages >= first) & (ages < stop)
        widths = np.diff(ages, append=ages[-1])[bands]
        room = _STANDARD_ERRORS / np.sqrt(deaths[:, bands].sum(axis=1))
        return (rate[:, bands] * widths).sum(axis=1) / widths.sum(), room

    (young, young_room), (old, old_room) = mean_rate(20, 50), mean_rate(70, 80)
    yield Finding(
        np.log(_LEAST_AGEING * young / old) - np.hypot(young_room, old_room),
        lambda at: (
            f"has a death rate at 70-79 that is {old[at] / young[at]:.2g} times that at 20-49, "
            "where about 20 times is usual. Check that the rates stand beside the right ages."
        ),
    )

    is_one = (np.abs(rate[:, -1] - 1) < 1e-9) & from_rates
    yield Finding(
        1.0 * (is_one & (is_one.all() or ages[-1] < 100)),
        lambda _: (
            f"has a death rate of exactly 1 from age {ages[-1]:g}, as a probability of dying would "
            "be. If the column holds probabilities, name it death_probability."
        ),
    )

    if len(ages) < 4:
        return
    if _are_off_their_bands(ages):
        yield Finding(
            np.ones(len(rate)),
            lambda _: (
                f"has bands that start at ages {listed(f'{age:g}' for age in ages[:4])}, where 0, "
                "1, 5 and 10 are usual. Check that the ages are not shifted, and that each is its "
                "band's first."
            ),
        )
    first, first_room = rate[:, 0], _STANDARD_ERRORS / np.sqrt(deaths[:, 0])
    following, following_room = mean_rate(ages[1], ages[1] + 4)
    fall = np.log(np.where((first > 0) & (following > 0), first / following, np.nan))
    room = np.hypot(first_room, following_room)
    if ages[:2].tolist() == [0, 1]:
        yield Finding(
            np.log(np.where(following < 0.002, 2, 1.2)) - fall - room,
            lambda at: (
                f"has an infant death rate that is {np.exp(fall[at]):.2g} times that at ages 1-4, "
                "where about 14 times is usual. Check that the ages are not shifted."
            ),
        )
    elif ages[0] == 1:
        yield Finding(
            fall - np.log(np.where(following < 0.002, 8, 15)) - room,
            lambda at: (
                f"starts at age 1 with a death rate {np.exp(fall[at]):.0f} times the next ages', "
                "as an infant's is. Check that the ages are not shifted: the first year is age 0."
            ),
        )
    yield _stray_rates(ages, rate, deaths)


def _are_off_their_bands(ages: Array) -> bool:
    """Whether an abridged table's ages were all moved up, or are its bands' last ones."""
    is_moved = ages[0] > 0 and np.diff(ages[:4]).tolist() == [1, 4, 5]
    return bool(is_moved or (ages[0] <= 4 and (ages[1:4] % 5 == 4).all()))


def _stray_rates(ages: Array, rate: Array, deaths: Array) -> Finding:
    """A rate far above or below both of its neighbours, in a table that is otherwise smooth."""
    bands = 1 + np.flatnonzero((ages[1:-1] >= 5) & (ages[1:-1] <= 95) & (np.diff(ages)[1:] <= 10))
    before, own, after = (rate[:, bands + step] for step in (-1, 0, 1))
    # Mortality is at its lowest around age 10, so a dip is natural in the young.
    dip = np.where(ages[bands] >= 25, np.minimum(before, after) / own, 0)
    ratio = np.maximum(own / np.maximum(before, after), dip)
    tables = np.flatnonzero((ratio > _STRAY).any(axis=1))
    excess, worst = np.zeros(len(rate)), np.zeros(len(rate), dtype=int)
    if tables.size:
        before, own, after, ratio = (each[tables] for each in (before, own, after, ratio))
        # Small populations show themselves by rough rates and by bands with no deaths.
        roughness = np.median(np.abs(np.log(own**2 / (before * after))) / 2, axis=1)
        until = np.where(roughness < _ROUGH, 25, 40)[:, None]
        is_small = ((own == 0) & (ages[bands] < until)).any(axis=1)
        counts = np.broadcast_to(deaths, rate.shape)[tables]
        fewest = np.maximum(np.minimum(counts[:, bands - 1], counts[:, bands + 1]), 1)
        limit = np.maximum(10 * roughness[:, None], _STANDARD_ERRORS * np.sqrt(2 / fewest))
        beyond = np.nan_to_num(np.log(ratio) - np.maximum(limit, np.log(_STRAY)), nan=0)
        excess[tables] = np.where(is_small, 0, beyond.max(axis=1))
        worst[tables] = bands[beyond.argmax(axis=1)]

    def sentence(at: int) -> str:
        low, odd, high = rate[at, worst[at] - 1 : worst[at] + 2]
        return (
            f"has a death rate of {odd:.3g} at age {ages[worst[at]]:g}, between {low:.3g} and "
            f"{high:.3g} at the ages beside it. Check that value for a slipped decimal point."
        )

    return Finding(excess, sentence)
