"""From the columns that a source gives to the two that define a life table, q and a."""

from collections.abc import Iterator

import numpy as np

from lifeyears.methods import Array, life_table
from lifeyears.methods.life_table import LifeTable
from lifeyears.models.drawn import Drawn
from lifeyears.models.life_tables.faults import Refusals
from lifeyears.models.life_tables.mortality import Mortality
from lifeyears.models.life_tables.source_stacks import Stack, alike
from lifeyears.notes import Notes

PUBLISHED_PRECISION = 0.01
_FROM_RATES = ("rates", "counts", "rates_and_years_lived")


def with_open_intervals(stack: Stack, basis: str, refusals: Refusals) -> Iterator[Stack]:
    """Pool an open interval that has no deaths with those before it, until it has some."""
    notes = refusals.notes
    if basis in _FROM_RATES:
        is_empty = stack["deaths" if basis == "counts" else "death_rate"] == 0
    else:
        can_go_on = stack.has("life_expectancy")[:, -1:] & (basis == "probabilities")
        is_empty = np.where(can_go_on, stack["life_expectancy"], stack["survivors"]) == 0
    if not is_empty[:, -1].any():
        yield stack
        return
    last = np.where(is_empty, 0, np.arange(len(stack.ages))).max(axis=1)
    cause = " has no deaths after its first age band, so its life expectancy is undefined"
    refusals.add(stack, last == 0, lambda _: cause, "Pool it with other years or places.")
    for tables in alike(last):
        part, band = stack.take(tables), last[tables[0]]
        if band == len(stack.ages) - 1:
            yield part
        elif band > 0:
            age = stack.ages[band]
            for place in part.keys["location"].unique():
                notes.add(
                    f"An open interval had no deaths, and was pooled from age {age:g}.", place
                )
            rate, people = part["death_rate"].copy(), part["population"].copy()
            pooled = np.nansum(people[:, band:], axis=1)
            widened = pooled > people[:, band]
            rate[widened, band] *= people[widened, band] / pooled[widened]
            people[widened, band] = pooled[widened]
            yield part.assign(death_rate=rate, population=people).at_ages(stack.ages <= age)


def built(stack: Stack, basis: str, refusals: Refusals) -> LifeTable:
    """The life tables of a stack that has one basis and one sex."""
    ages, sex, notes = stack.ages, stack.keys["sex"].iat[0], refusals.notes
    if basis == "survivors_and_person_years":
        published = life_table.from_survivors(ages, stack["survivors"], stack["person_years"])
        return _within_bands(published, stack, refusals)
    if basis == "rates_and_years_lived":
        lived = _in_years(stack["years_lived"], ages, notes)
        return life_table.from_rates_and_years_lived(ages, stack["death_rate"], lived)
    if ages[:2].tolist() == [0, 5]:
        notes.add("The first band is 0-4; children who die in it are taken to live one year.")
    axes = {"table": range(len(stack)), "age_start": ages}
    if basis in ("counts", "rates"):
        rate = _counted_rates(stack, notes) if basis == "counts" else stack["death_rate"]
        return Mortality.from_rates(Drawn.of(rate, axes), sex=sex).table[0]

    risk = stack["death_probability"]
    if basis == "survivors":
        risk = life_table.from_survivors(ages, stack["survivors"], 0 * ages).death_probability
    open_expectancy, open_rate = stack["life_expectancy"][:, -1].copy(), stack["death_rate"][:, -1]
    open_expectancy[open_rate > 0] = 1 / open_rate[open_rate > 0]
    if np.isnan(open_expectancy).any():
        notes.add(
            "The open interval has no rate or life expectancy, so the log of the oldest bands' "
            "rates was extrapolated."
        )
    # Draws differ by far more than a millionth of a year, and there are a thousand of them.
    settled = 1e-9 if stack.is_central.any() else 1e-6
    mortality = Mortality.from_probabilities(Drawn.of(risk, axes), sex, open_expectancy, settled)
    table = mortality.table[0]
    refusals.add(
        stack,
        ~np.isfinite(table.years_lived[:, -1]),
        lambda _: " has too few deaths in its oldest bands to extrapolate",
        "Give the open interval's death_rate or life_expectancy.",
    )
    return _as_published(table, stack["life_expectancy"], notes)


def _counted_rates(stack: Stack, notes: Notes) -> Array:
    is_empty = stack["population"] == 0
    for place in stack.keys["location"][is_empty.any(axis=1)].unique():
        sentence = "Some age bands have no population, and were given no deaths."
        notes.warn("zero_population", sentence, place)
    return stack["deaths"] / np.where(is_empty, np.inf, stack["population"])


def _in_years(lived: Array, ages: Array, notes: Notes) -> Array:
    """Chiang gives a as a share of its band. In years, it is above 1 in most wide bands."""
    widths = np.diff(ages, append=ages[-1])
    is_wide = widths > 1
    is_share = (lived[:, is_wide] <= 1).all(axis=1, keepdims=True)
    if not (is_share.any() and (is_wide & (ages >= 5) & (ages <= 80)).any()):
        return lived
    notes.add(
        "years_lived (ax) is at most 1 in every band, so it was read as a share of the band's "
        "width, not as years."
    )
    return np.where(is_share, lived * widths, lived)


def _within_bands(table: LifeTable, stack: Stack, refusals: Refusals) -> LifeTable:
    """Where few die, rounded l and L can put their deaths outside the band."""
    held = table.within_bands()
    refusals.add(
        stack,
        np.abs(held.life_expectancy[:, 0] - table.life_expectancy[:, 0]) > PUBLISHED_PRECISION,
        lambda _: " has person_years that its survivors cannot have lived",
        "Correct them, or give both for the same number of births.",
    )
    if (np.abs(held.years_lived - table.years_lived) > 1e-6).any():
        refusals.notes.add(
            "Rounding put some deaths outside their age band; they were moved to its edge."
        )
    return held


def _as_published(table: LifeTable, expectancy: Array, notes: Notes) -> LifeTable:
    """Tables of probabilities, each with the `a` that gives its published e at every age."""
    if not (is_given := np.isfinite(expectancy).all(axis=1)).any():
        return table
    fitted = life_table.from_expectancies(table.ages, table.death_probability, expectancy)
    fits = np.abs(fitted.life_expectancy - expectancy).max(axis=1) <= PUBLISHED_PRECISION
    if (is_given & ~fits).any():
        notes.add(
            "Some published life expectancies do not follow closely from the probabilities, so "
            "only the open interval's was used."
        )
    lived = np.where(fits[:, None], fitted.years_lived, table.years_lived)
    return LifeTable(table.ages, table.death_probability, lived)
