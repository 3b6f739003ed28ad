"""What makes a source's table impossible, and the columns that each sound one is built from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from lifeyears.methods import Array, Indices, Mask
from lifeyears.models.life_tables.age_bands import band_fault
from lifeyears.models.life_tables.source_stacks import Stack, alike
from lifeyears.notes import Notes
from lifeyears.problems import Problems, counted, listed
from lifeyears.readers.layouts.layout import MORTALITY_VALUES

# A table is built from the first of these that it has, which is the most precise.
BASES = {
    "rates_and_years_lived": ["death_rate", "years_lived"],
    "survivors_and_person_years": ["survivors", "person_years"],
    "counts": ["deaths", "population"],
    "rates": ["death_rate"],
    "probabilities": ["death_probability"],
    "survivors": ["survivors"],
}


@dataclass
class Refusals:
    """The impossible tables. Those that the user cannot edit are left out, with a warning."""

    notes: Notes
    leave_out: bool = False
    problems: Problems = field(default_factory=Problems)
    cells: set[int] = field(default_factory=set)

    def add(self, stack: Stack, tables: Mask, cause: Callable[[int], str], advice: str) -> None:
        """`cause` gives what follows the name of one of the tables."""
        if not tables.any():
            return
        self.cells.update(stack.keys["cell"][tables])
        if not self.leave_out:
            first = int(tables.argmax())
            self.problems.add(f"{stack.names.of(first)}{cause(first)}. {advice}")
            return
        for table in np.flatnonzero(tables).tolist():
            self.notes.warn(
                "table_left_out",
                f"The provider's file is faulty in {stack.names.of(table)}{cause(table)}. That "
                "table was left out.",
                stack.keys["location"].iat[table],
            )

    def add_cells(self, stack: Stack, cells: Mask, cause: str, advice: str) -> None:
        """As `add`, for a fault at some ages."""
        count = 0 if self.leave_out else np.count_nonzero(cells)
        others = f" (and {counted(int(count) - 1, 'other row')})" if count > 1 else ""
        self.add(
            stack,
            np.asarray(cells.any(axis=1)),
            lambda table: f", age {stack.ages[cells[table].argmax()]:g}{others}: {cause}",
            advice,
        )

    def sound(self, stacks: Iterable[Stack]) -> list[Stack]:
        """The stacks without the impossible tables and their draws; or else every refusal."""
        stacks = list(stacks)
        self.problems.raise_any()
        if self.cells:
            stacks = [each.take(~each.keys["cell"].isin(self.cells).to_numpy()) for each in stacks]
        return [each for each in stacks if len(each)]


def checked(stacks: Iterable[Stack], every_start: Array, refusals: Refusals) -> list[Stack]:
    """`every_start` has the ages at which any of the source's bands start."""
    stacks = list(stacks)
    for stack in stacks:
        basis = bases(stack)

        def has_only(table: int, stack: Stack = stack) -> str:
            given = [name for name in MORTALITY_VALUES if stack.has(name)[table].any()]
            return f" has only {listed(given) or 'empty cells'}"

        advice = "A life table needs death_rate, or death_probability, or deaths and population."
        refusals.add(stack, basis < 0, has_only, advice)
        for cells, cause, advice in _faults(stack, basis):
            refusals.add_cells(stack, cells, cause, advice)
        _check_bands(stack, np.sort(every_start), refusals)
    return refusals.sound(stacks)


def bases(stack: Stack) -> Indices:
    """Each table's place in BASES, or -1."""
    # A value in the open interval alone only closes a table that is built from another column.
    closed = slice(max(len(stack.ages) - 1, 1))
    has = {name: stack.has(name)[:, closed].any(axis=1) for name in _given(stack)}
    basis = np.full(len(stack), -1)
    for number, columns in reversed(list(enumerate(BASES.values()))):
        if has.keys() >= set(columns):
            basis[np.all([has[name] for name in columns], axis=0)] = number
    return basis


def _given(stack: Stack) -> list[str]:
    return [name for name in MORTALITY_VALUES if name in stack.columns]


def _faults(stack: Stack, basis: Indices) -> Iterator[tuple[Mask, str, str]]:
    """The cells that have each fault, with its cause and the way out."""

    def rests_on(name: str) -> Mask:
        return np.array([*(name in columns for columns in BASES.values()), False])[basis, None]

    given, widths = _given(stack), np.diff(stack.ages, append=np.inf)
    if (overlaps := stack.columns.get("differing_age_end")) is not None:
        yield overlaps, "two bands start here, so there are overlapping ages", "Keep one."
    for name in given:
        if (differing := stack.columns.get(f"differing_{name}")) is not None:
            yield (
                differing,
                f"two rows give different values of {name}",
                'Remove the duplicate, or say which to keep with duplicates = "first" or "last".',
            )
        missing = rests_on(name) & ~stack.has(name)
        if name in ("death_probability", "years_lived"):
            missing[:, -1] = False
        yield missing, f"{name} is missing", "Fill it in, or leave the table out."
        yield stack[name] < 0, f"{name} is negative", "Correct it."
    if "death_probability" in given:
        advice = "Correct it, or if all are per 1,000 set rates_per = 1000."
        yield stack["death_probability"] > 1, "death_probability is above 1", advice
    if "years_lived" in given:
        yield stack["years_lived"] > widths, "years_lived is longer than the band", "Correct it."
    if "survivors" in given:
        rising = rests_on("survivors") & (np.diff(stack["survivors"], append=0) > 0)
        yield rising, "survivors rise at the next age", "Correct them."
    if "deaths" in given:
        unpeopled = (stack["deaths"] > 0) & (stack["population"] == 0)
        yield unpeopled, "there are deaths but no population", "Correct it."
    if "lower" in given or "upper" in given:
        is_rate = stack.has("death_rate") & ~rests_on("death_probability")
        value = np.where(is_rate, stack["death_rate"], stack["death_probability"])
        outside = (stack["lower"] > value * (1 + 1e-9)) | (stack["upper"] < value * (1 - 1e-9))
        yield outside, "the value is outside its own lower and upper", "Correct them."


def _check_bands(stack: Stack, every_start: Array, refusals: Refusals) -> None:
    # A table's own life expectancy at its last age stands for all the ages after it.
    ends = stack["age_end"].copy()
    ends[stack.has("life_expectancy")[:, -1], -1] = np.inf
    for tables in alike(ends):
        own, last = ends[tables[0]], stack.ages[-1]
        others = f" (like {counted(len(tables) - 1, 'other')})" if len(tables) > 1 else ""
        if fault := band_fault(stack.ages, own, every_start):
            cause = f"{'' if refusals.leave_out else others} {fault}"
            found = np.isin(np.arange(len(stack)), tables)
            advice = "Correct the ages, or leave the table out."
            refusals.add(stack, found, lambda _, cause=cause: cause, advice)  # type: ignore[misc]
        elif np.isfinite(own[-1]):
            sentence = f"The last band, {last:g}-{own[-1] - 1:g}, was taken as open."
            refusals.notes.warn("last_band_not_open", sentence)
        elif np.isnan(own[-1]) and last < every_start[-1]:
            refusals.notes.warn(
                "last_band_not_open",
                f"Other tables go on to age {every_start[-1]:g}, but "
                f"{stack.names.of(tables[0])}{others} ends at {last:g}, which was taken as its "
                "open interval.",
            )
