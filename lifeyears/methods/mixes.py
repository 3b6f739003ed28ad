"""The mixes of peers that set a frontier."""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array, Indices


@dataclass(frozen=True)
class Mixes:
    """For each group and place, a few peers (the last axis) and their weights.

    A group is an age band of one sex, in one draw. A place with no mix has NaN for weights.
    """

    peer: Indices
    weight: Array

    def of(self, values: Array) -> Array:
        """Each place's mix of `values`, which are groups × places."""
        starts = values.shape[1] * np.arange(len(values))[:, None, None]
        return np.einsum("gpm,gpm->gp", self.weight, values.ravel()[starts + self.peer])
