"""How unequal the lengths of life are within a life table."""

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable


def variation(table: LifeTable, start: int = 0) -> dict[str, Array]:
    """The measures for those alive at the band numbered `start`, in the years that they have left.

    Everybody who dies in a band does so at the same age, that band's start plus a.
    """
    ages, expectancy = table.ages[start:], table.life_expectancy[..., start:]
    rest = LifeTable(ages, table.death_probability[..., start:], table.years_lived[..., start:])
    deaths, mean = rest.deaths, expectancy[..., 0]
    length = ages - ages[0] + rest.years_lived

    # Vaupel and Canudas-Romo (2003): the life expectancy that is left at the moment of death.
    lost = expectancy.copy()
    lost[..., :-1] += rest.years_lived[..., :-1] / np.diff(ages) * np.diff(expectancy)
    e_dagger = np.vecdot(deaths, lost)
    # Lengths rise with the band, so each is above all that died before it and below the rest.
    shorter_less_longer = 1 - 2 * rest.survivors + deaths
    return {
        "life_expectancy": mean,
        "e_dagger": e_dagger,
        "entropy": e_dagger / mean,
        "gini": np.vecdot(deaths * shorter_less_longer, length) / mean,
        "standard_deviation": np.sqrt(np.vecdot(deaths, (length - mean[..., None]) ** 2)),
        "interquartile_range": _age_reached(rest, 0.25) - _age_reached(rest, 0.75),
        "open_share": rest.survivors[..., -1],
    }


def _age_reached(table: LifeTable, share: float) -> Array:
    """The first age at which survivors fall to a share. NaN if that is in the open interval."""
    band = (table.survivors[..., 1:] <= share).argmax(axis=-1, keepdims=True)
    before, after = (np.take_along_axis(table.survivors, band + step, -1) for step in (0, 1))
    fall = np.where(after <= share, before - after, np.nan)
    return (table.ages[band] + np.diff(table.ages)[band] * (before - share) / fall)[..., 0]
