"""Local and global frontiers of risk, for life tables whose last two axes are places and ages."""

from dataclasses import dataclass

import numpy as np

from lifeyears.methods import Array, Indices, Mask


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


@dataclass(frozen=True)
class Frontiers:
    """Each place's two frontiers. The local one is NaN for a place poorer than every peer."""

    local: Array
    lowest: Array
    """The global frontier."""


def by_group(risk: Array) -> Array:
    """The closed intervals' risks as groups × places, as the estimators take them."""
    return risk[..., :-1].swapaxes(-1, -2).reshape(-1, risk.shape[-2])


def by_place(estimated: Array, stack: tuple[int, ...]) -> Array:
    """Groups × places as `stack` × places × closed intervals, which undoes `by_group`."""
    return estimated.reshape(*stack, -1, estimated.shape[-1]).swapaxes(-1, -2)


def bounded(risk: Array, estimated: Array, may_be_peer: Mask) -> Frontiers:
    """The frontiers from local estimates by group, held to global ≤ local ≤ the place's own risk.

    A place that may not be a peer can beat its peers, and a stochastic frontier can beat them all.
    """
    lowest = np.minimum(risk[..., may_be_peer, :].min(axis=-2, keepdims=True), risk)
    closed = by_place(estimated, risk.shape[:-2])
    local = np.concatenate([closed, np.where(np.isnan(closed[..., :1]), np.nan, 1)], axis=-1)
    return Frontiers(np.clip(local, lowest, risk, out=np.empty_like(lowest)), lowest)
