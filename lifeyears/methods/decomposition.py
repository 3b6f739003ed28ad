"""The gap between two health expectancies, by age and by what differs at that age."""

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


def _mortality_part(own: LifeTable, other: LifeTable, other_weight: Array) -> Array:
    """Years gained within each band by own mortality, and later by its extra survivors."""
    # Nobody survives the last band, so what the roll brings there is multiplied by zero.
    ahead = np.roll(other.sullivan(other_weight), -1, axis=-1)
    within = other_weight * (own.years_per_entrant - other.years_per_entrant)
    return own.survivors * (within + (other.death_probability - own.death_probability) * ahead)
