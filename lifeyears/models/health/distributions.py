"""A `[hale]` block's distributions with their draws, for the analyses that build on them."""

from dataclasses import dataclass, replace

import numpy as np

from lifeyears.methods import Array
from lifeyears.models.drawn import Drawn, Sampling
from lifeyears.models.health.group_strata import GroupStrata
from lifeyears.models.health.hale import strata_of
from lifeyears.models.work import Work
from lifeyears.notes import Notes
from lifeyears.project.health import Hale
from lifeyears.spelling import ALL, JOINER


@dataclass(frozen=True)
class HaleDistribution:
    """The subgroups come in the order of `position` in `marts.hale_distribution`."""

    hale: Drawn
    """On the axes `subgroup` and `age_start`, with the draws behind `marts.hale`."""
    labels: list[dict[str, str]]
    """Each subgroup's label in each of the distribution's columns."""
    population: Array
    """Each subgroup's people, added over pooled years; NaN where the block has none."""
    is_ordered: bool
    """Whether the positions are a declared `order`."""

    @property
    def subgroups(self) -> list[str]:
        return list(self.hale.axes["subgroup"])


class HaleResults:
    """Draws are not stored. They are made again from the staged cells, by the same streams."""

    def __init__(self, name: str, block: Hale, sampling: Sampling, work: Work) -> None:
        # The block's own step has filed its notes.
        own = work if block.life_tables else work.among("analysis", [name])
        self._all = strata_of(block, sampling, replace(own, notes=Notes()))
        self.strata: dict[str, dict[str, str]] = self._all.by_labels
        """The label that each stratum has in each `by` column."""
        self.distributions = {
            JOINER.join(columns) or ALL: columns for columns in self._all.grouping.distributions
        }
        """The group columns of each distribution."""

    def years_added(self, stratum: str) -> int:
        """How many years a stratum's populations add up, for want of `year` in `by`."""
        if not isinstance(self._all, GroupStrata):
            return 1
        cells = self._all.cells
        return int(cells["years_added"][cells["stratum"] == stratum].max())

    def distribution(
        self, stratum: str, distribution: str, *, first_age_only: bool = False
    ) -> HaleDistribution:
        """Both are named as in the marts."""
        own = self._all[stratum]
        [subgroups] = (
            each
            for each in self._all.grouping.subgroups(own.labels)
            if each.distribution == distribution
        )
        ages, columns = slice(1 if first_age_only else None), self.distributions[distribution]
        parts = []
        for _, _, hale in own.expectancies(subgroups):
            parts.append(hale.values[..., ages].copy())
        axes = {"subgroup": subgroups.names, "age_start": own.ages[ages]}
        return HaleDistribution(
            Drawn(np.concatenate(parts, axis=1), axes, hale.sources),
            [{name: own.labels[each[0]][name] for name in columns} for each in subgroups.members],
            np.array([own.population[members].sum() for members in subgroups.members]),
            subgroups.is_ordered,
        )
