"""The columns that a source gives beyond those that its tables were built from.

Its life expectancy closes a table that is cut off, and every spare column is held against ours.
"""

from collections.abc import Iterator

import numpy as np

from lifeyears.methods import Array, Mask, life_table
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.life_tables.bases import PUBLISHED_PRECISION
from lifeyears.models.life_tables.faults import BASES
from lifeyears.models.life_tables.findings import Finding
from lifeyears.models.life_tables.source_stacks import Stack
from lifeyears.notes import Notes
from lifeyears.problems import listed

_INPUT_ROUNDING = 0.005
"""The years by which the rounding of a table's other columns may move its life expectancy."""
_FEW_SURVIVORS = 0.01
"""Below this share alive, a printed table has too few digits to compare."""
_MANY_SURVIVORS, _OLDEST_CUT, _OPEN_RISE = 0.3, 80, 1.1
_CONVENTIONS = 0.05
"""How far two ways to turn a rate into a probability may differ, as a share of either."""


def closed(table: LifeTable, stack: Stack, basis: str, notes: Notes) -> LifeTable:
    """Offices often stop at 100 with a row for that year alone, and its life expectancy."""
    may_be_cut = ~np.isinf(stack["age_end"][:, -1])
    if not may_be_cut.any():
        return table
    own, ours, age = stack["life_expectancy"][:, -1], table.years_lived[:, -1], table.ages[-1]
    rise = table.death_rate[:, -1] / table.death_rate[:, -2]
    is_unknown = may_be_cut & np.isnan(own)
    if table.ages[-1] - table.ages[-2] == 1:
        _warn_of_cuts(table, stack, basis, is_unknown, rise, notes)
    else:
        _warn_of_lost_bands(table, stack, basis, is_unknown, notes)
    if np.isnan(own).all():
        return table
    room = _printed_unit(stack["life_expectancy"]).min(axis=1) / 2 + _INPUT_ROUNDING
    # A last rate that falls away from the others is a fault, which the comparison must show.
    is_fault = (rise < 0.5) & (table.survivors[:, -1] > _FEW_SURVIVORS)
    if not (is_cut := may_be_cut & (own > 0) & (np.abs(own - ours) > room) & ~is_fault).any():
        return table
    notes.add(f"Tables that stop at age {age:g} were closed by their own life expectancy there.")
    lived = table.years_lived.copy()
    lived[is_cut, -1] = own[is_cut]
    return LifeTable(table.ages, table.death_probability, lived)


def runs_out_of_digits(stack: Stack) -> Mask:
    """The tables whose survivors are rounded to a handful, while their q and e go on."""
    if not {"survivors", "death_probability", "life_expectancy"} <= stack.columns.keys():
        return np.zeros(len(stack), dtype=bool)
    is_few = stack["survivors"][:, -1] < 100 * _printed_unit(stack["survivors"]).min(axis=1)
    return is_few & ~np.isinf(stack["age_end"][:, -1]) & _can_be_fitted(stack)


def on_own_survivors(table: LifeTable, stack: Stack) -> LifeTable:
    """Tables of q and e, back on their printed l and L for as long as those have digits.

    An e of two decimals says next to nothing of a child's a, which l and L give exactly.
    """
    if not {"survivors", "person_years", "life_expectancy"} <= stack.columns.keys():
        return table
    own = life_table.from_survivors(table.ages, stack["survivors"], stack["person_years"])
    own, printed = own.within_bands(), stack["life_expectancy"]
    is_alive = own.survivors >= _FEW_SURVIVORS
    agrees = np.abs(own.life_expectancy - printed) <= _printed_unit(printed) / 2 + _INPUT_ROUNDING
    is_sound = (agrees | ~is_alive).all(axis=1, keepdims=True)
    risk, expectancy = (
        np.where(is_alive & is_sound, getattr(own, name), getattr(table, name))
        for name in ("death_probability", "life_expectancy")
    )
    lived = life_table.from_expectancies(table.ages, risk, expectancy).years_lived
    return LifeTable(table.ages, risk, np.where(is_sound, lived, table.years_lived))


def needs_probabilities(table: LifeTable, stack: Stack, basis: str) -> Mask:
    """The tables that miss their printed life expectancy, which their printed q can meet."""
    if basis == "probabilities" or not {"death_probability", "life_expectancy"} <= {*stack.columns}:
        return np.zeros(len(stack), dtype=bool)
    misses = next(_contradictions(table, stack, BASES[basis])).excess > 0
    return misses & _can_be_fitted(stack)


def compare(table: LifeTable, stack: Stack, basis: str, notes: Notes) -> None:
    """Warn where central tables contradict the columns that they were not built from."""
    for said in stack.names.sentences(*_contradictions(table, stack, BASES[basis])):
        notes.warn("columns_disagree", *said)


def _can_be_fitted(stack: Stack) -> Mask:
    """Whether q and e make a table. One with bounds stays on the column that they enclose."""
    own, risk = stack["life_expectancy"], stack["death_probability"].copy()
    risk[:, -1] = 1
    fitted = life_table.from_expectancies(stack.ages, risk, own).life_expectancy
    return np.all((np.abs(fitted - own) <= PUBLISHED_PRECISION) & ~stack.has("lower"), axis=1)


def _warn_of_cuts(
    table: LifeTable, stack: Stack, basis: str, is_unknown: Mask, rise: Array, notes: Notes
) -> None:
    """A bare last age may well be open. These are the signs that it is one year alone."""
    if basis in ("probabilities", "survivors"):
        return
    is_single = stack["death_probability"][:, -1] < 1
    if basis == "survivors_and_person_years":
        is_single = is_single | (table.years_lived[:, -1] < 1)
    elif table.ages[-1] <= 90:
        is_single = is_single | ((rise < 1.2) & ~(stack["deaths"][:, -1] < 200))
    alive = np.where(is_unknown & is_single & stack.is_central, table.survivors[:, -1], 0)
    finding = Finding(
        alive - _FEW_SURVIVORS,
        lambda at: (
            f"seems to stop at age {table.ages[-1]:g}, with {alive[at]:.0%} still alive and no "
            "open band. Its last row was taken as open: add the life_expectancy at that age."
        ),
    )
    for said in stack.names.sentences(finding):
        notes.warn("last_band_not_open", *said)


def _warn_of_lost_bands(
    table: LifeTable, stack: Stack, basis: str, is_unknown: Mask, notes: Notes
) -> None:
    """The signs that a last band of several years is one like the others, with more to come."""
    age, rate = table.ages[-1], table.death_rate
    if basis == "probabilities":
        is_closed = (stack["death_probability"][:, -1] < 1) & ~stack.has("death_rate")[:, -1]
        is_closed &= table.survivors[:, -1] > _MANY_SURVIVORS
        advice = "Add the older ages, and check that the probabilities are not yearly rates"
    elif basis == "survivors" or age > _OLDEST_CUT or len(table.ages) < 3:
        return
    else:
        # An open band holds all the older ages, so its rate rises faster than those before it.
        is_closed = rate[:, -1] / rate[:, -2] < _OPEN_RISE * rate[:, -2] / rate[:, -3]
        is_closed &= np.isnan(stack["age_end"][:, -1])  # A closed label has its own warning.
        if basis == "survivors_and_person_years":
            is_closed = table.years_lived[:, -1] < 5
        is_closed &= (table.survivors[:, -1] > _MANY_SURVIVORS) & ~(stack["deaths"][:, -1] < 200)
        advice = f"Add the older ages, or if they are in that row, label it {age:g}+"
    alive = np.where(is_unknown & is_closed & stack.is_central, table.survivors[:, -1], 0)
    finding = Finding(
        alive,
        lambda at: (
            f"seems to stop with the band from age {age:g}, which {alive[at]:.0%} reach, and to "
            f"have no open band. {advice}."
        ),
    )
    for said in stack.names.sentences(finding):
        notes.warn("last_band_not_open", *said)


def _contradictions(table: LifeTable, stack: Stack, used: list[str]) -> Iterator[Finding]:
    is_alive = table.survivors >= _FEW_SURVIVORS
    # Where most die within a band, rates and probabilities convert by convention alone.
    is_comparable = table.death_probability < 0.6

    def finding(name: str, own: Array, ours: Array, room: Array, digits: str = ".4g") -> Finding:
        excess = np.nan_to_num(np.where(is_alive, np.abs(own - ours) / room - 1, 0))

        def sentence(at: int) -> str:
            age = 0 if excess[at, 0] > 0 and name == "life_expectancy" else excess[at].argmax()
            advice = "Check both columns."
            if name == "life_expectancy" and np.nanmax(np.abs(own - ours)[at, is_alive[at]]) < 0.25:
                advice = (
                    "So small a gap can come from another rule for when in a band people die. To "
                    "keep the publisher's figure, give its years_lived or death_probability too."
                )
            return (
                f"gives {name} as {own[at, age]:{digits}} at age {table.ages[age]:g}, but "
                f"{ours[at, age]:{digits}} follows from its {listed(used)}, which the results "
                f"rest on. {advice}"
            )

        return Finding(excess.max(axis=1), sentence)

    if "life_expectancy" in stack.columns:
        own = stack["life_expectancy"]
        room = _printed_unit(own) / 2 + _INPUT_ROUNDING
        yield finding("life_expectancy", own, table.life_expectancy, room, ".2f")

    spare = [name for name in stack.columns if name not in used]
    # One death more or less in a printed column of survivors, as a share of a band's deaths.
    rounding: Array | float = 0.0
    if "survivors" in used:
        unit = _printed_unit(stack["survivors"]).min(axis=1, keepdims=True)
        rounding = unit / stack["survivors"]
    elif used[0] != "deaths" and {"death_rate", "death_probability", "deaths"} & set(spare):
        rounding = _printed_unit(stack[used[0]]) * np.diff(table.ages, append=table.ages[-1] + 1)
    for name in ("death_rate", "death_probability"):
        if name in spare:
            own, ours = np.where(is_comparable, stack[name], np.nan), getattr(table, name)
            room = _printed_unit(own) + rounding + _CONVENTIONS * ours * (1 + 2 * ours)
            if "deaths" in used:
                room += 4 * np.sqrt(own / stack["population"])  # The rates may be smoothed.
            yield finding(name, own, ours, room)
    if "survivors" in spare:
        own, radix = stack["survivors"], stack["survivors"][:, :1]
        yield finding("survivors", own, radix * table.survivors, 0.01 * radix, ",.6g")
    if "deaths" in spare and "population" in spare:
        people, rate = stack["population"], table.death_rate
        room = 1 + (rounding + _CONVENTIONS * rate) * people + 4 * np.sqrt(rate * people)
        own = np.where(is_comparable, stack["deaths"], np.nan)
        yield finding("deaths", own, rate * people, room, ",.0f")


def _printed_unit(values: Array) -> Array:
    """The last decimal place of each value. A round one takes that of others as large as it."""
    unit = np.where(np.isnan(values), np.inf, 1e-7)
    for decimals in range(6, -1, -1):
        scaled = values * 10**decimals
        unit[np.abs(scaled - np.round(scaled)) < 1e-6] = 10.0**-decimals
    # Some offices print so many significant digits, and so fewer decimals for larger values.
    for size in [*10.0 ** np.arange(5, -7, -1), 0]:
        is_as_large = values >= size
        finest = unit.min(axis=1, keepdims=True, where=is_as_large, initial=np.inf)
        unit = np.where(is_as_large & (values < 10 * (size or 1e-7)), finest, unit)
    return unit
