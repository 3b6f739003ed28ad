"""The gap between two expectancies: by age, and by what differs between the two."""

from itertools import product
from math import comb

import numpy as np

from lifeyears.methods import Array
from lifeyears.methods.life_table import LifeTable


def decompose(
    first: LifeTable, first_weight: Array, second: LifeTable, second_weight: Array
) -> tuple[Array, Array]:
    """Each age's mortality and quality-of-life parts of the first expectancy minus the second.

    One table's values replace the other's from the youngest age up, and the two directions are
    averaged. So the parts add up exactly, and swapping the groups changes only their signs.
    """
    mortality = (
        _mortality_part(first, second, second_weight) - _mortality_part(second, first, first_weight)
    ) / 2
    quality = (first.person_years + second.person_years) / 2 * (first_weight - second_weight)
    return mortality, quality


def arriaga(first: LifeTable, second: LifeTable) -> Array:
    """Each age's part of the first life expectancy minus the second (Arriaga 1984), both ways."""
    whole = np.ones(len(first.ages))
    return decompose(first, whole, second, whole)[0]


def shapley(outcomes: Array, things: int) -> Array:
    """Each thing's part of a change: its own move, averaged over every order of the moves.

    The first axes of `outcomes` are the things', each before and after its move (Shapley 1953).
    """
    parts = np.zeros((things, *outcomes.shape[things:]))
    for thing, others in product(range(things), product((0, 1), repeat=things - 1)):
        before, after = np.moveaxis(outcomes, thing, things - 1)[others]
        parts[thing] += (after - before) / (things * comb(things - 1, sum(others)))
    return parts


def causes_of_change(tables: LifeTable, frontier: Array) -> Array:
    """The parts of technology, resources, performance and the remainder in life expectancy.

    The first axis of `tables` is the earlier year and the later. `frontier` has the closed
    intervals' risks on each year's frontier (its first axis) at each year's inputs (its second).
    """
    own = tables.death_probability[..., :-1]
    offered = 1 - frontier[[0, 1], [0, 1]]
    performance = np.divide(1 - own, offered, out=np.ones_like(own), where=offered > 0)
    risk = np.ones((2, 2, *tables.death_probability.shape))
    risk[..., :-1] = np.maximum(0, 1 - performance * (1 - frontier[:, :, None]))
    # The formula gives these too, unless a place outlives a frontier on which everybody dies.
    risk[[0, 1], [0, 1], [0, 1]] = tables.death_probability
    mixed = LifeTable(tables.ages, *np.broadcast_arrays(risk[:, :, :, None], tables.years_lived))
    return shapley(mixed.life_expectancy[..., 0], things=4)


def _mortality_part(own: LifeTable, other: LifeTable, other_weight: Array) -> Array:
    """Years gained within each band by own mortality, and later by its extra survivors."""
    # Nobody survives the last band, so what the roll brings there is multiplied by zero.
    ahead = np.roll(other.sullivan(other_weight), -1, axis=-1)
    within = other_weight * (own.years_per_entrant - other.years_per_entrant)
    return own.survivors * (within + (other.death_probability - own.death_probability) * ahead)
