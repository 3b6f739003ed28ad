"""The two conventions by which health analysts turn a group's death rates into a life table."""

from dataclasses import replace

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable, from_rates_and_years_lived


def chiang(ages: Array, death_rate: Array) -> LifeTable:
    """Deaths at mid-band, but infants' at 0.1 years; the last band is open (Chiang 1968)."""
    years_lived = np.diff(ages, append=ages[-1]) / 2
    if ages[:2].tolist() == [0, 1]:
        years_lived[0] = 0.1
    return from_rates_and_years_lived(ages, death_rate, years_lived)


def handbook(ages: Array, death_rate: Array, final_age: float) -> LifeTable:
    """Deaths at mid-band everywhere, and nobody outlives the last band, which ends at `final_age`.

    This is exercise 7 of the Handbook of Distributional Cost-Effectiveness Analysis.
    """
    half_widths = np.diff(ages, append=final_age) / 2
    with np.errstate(divide="ignore"):  # The last rate plays no part, and may be zero.
        table = from_rates_and_years_lived(ages, death_rate, half_widths)
    return replace(table, years_lived=np.where(ages < ages[-1], table.years_lived, half_widths))
