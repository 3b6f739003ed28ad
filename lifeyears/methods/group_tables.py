"""How health analysts turn a group's death rates into a life table, and discount it."""

from dataclasses import replace

import numpy as np

from lifeyears.methods import Array, Indices
from lifeyears.methods.life_table import LifeTable, from_rates_and_years_lived

_INFANT_YEARS = 0.1


def rates_of(probability: Array, ages: Array, widths: Array, *, is_chiang: bool) -> Array:
    """The death rates from which `chiang`, or else `handbook`, gets these probabilities back."""
    lived = np.where(is_chiang & (ages == 0) & (widths == 1), _INFANT_YEARS, widths / 2)
    return probability / (widths - (widths - lived) * probability)


def chiang(ages: Array, death_rate: Array, open_from: Indices | None = None) -> LifeTable:
    """Deaths at mid-band, but infants' at 0.1 years; the last band is open (Chiang 1968).

    `open_from` is the position at which each table's open band starts, if that can be earlier.
    """
    years_lived = np.diff(ages, append=ages[-1]) / 2
    if ages[:2].tolist() == [0, 1]:
        years_lived[0] = _INFANT_YEARS
    table = from_rates_and_years_lived(ages, death_rate, years_lived)
    if open_from is None or (open_from == len(ages) - 1).all():
        return table
    is_open = np.arange(len(ages)) >= open_from[..., None]
    return LifeTable(
        ages,
        np.where(is_open, 1, table.death_probability),
        np.where(is_open, table.years_lived[..., -1:], table.years_lived),
    )


def handbook(ages: Array, death_rate: Array, final_age: float) -> LifeTable:
    """Deaths at mid-band everywhere, and nobody outlives the last band, which ends at `final_age`.

    This is exercise 7 of the Handbook of Distributional Cost-Effectiveness Analysis.
    """
    half_widths = np.diff(ages, append=final_age) / 2
    with np.errstate(divide="ignore"):  # The last rate plays no part, and may be zero.
        table = from_rates_and_years_lived(ages, death_rate, half_widths)
    return replace(table, years_lived=np.where(ages < ages[-1], table.years_lived, half_widths))


def discounted(table: LifeTable, rate: float, final_age: float | None = None) -> LifeTable:
    """The table in which a year lived t whole years ahead counts (1 + rate)^−t.

    Discounting acts as one more cause of death, so Sullivan's method and the decomposition apply
    unchanged. Years are spread evenly over a closed band, and decay at the death rate in an open
    one. `final_age` closes the last band.
    """
    if rate == 0:
        return table
    force, widths = np.log1p(rate), np.diff(table.ages, append=table.ages[-1])
    spans = np.diff(table.ages, append=final_age or table.ages[-1] + 1)
    worth = np.expm1(-force * spans) / np.expm1(-force) / spans
    if final_age is None:
        with np.errstate(divide="ignore"):
            hazard = 1 / table.years_lived
        decaying = np.expm1(-hazard) / np.expm1(-hazard - force)
        worth = np.where(table.death_probability == 1, decaying, worth)
    leaving = table.death_probability - (1 - table.death_probability) * np.expm1(-force * widths)
    years = table.years_per_entrant * worth
    return LifeTable(table.ages, leaving, widths + (years - widths) / leaving)
