"""The frontier of lowest risk: output-oriented DEA with variable returns to scale.

`inputs` is places × inputs, and `risk` is groups × places.
"""

import numpy as np

from lifeyears.methods import Array, Indices, Mask
from lifeyears.methods.frontiers import Mixes

_ROUNDING = 1e-10
_GROUPS_IN_A_MODEL = 64


def best_mixes(inputs: Array, risk: Array, may_be_peer: Mask, wanted: Mask | bool = True) -> Mixes:
    """For each group and wanted place, the mix with the lowest risk and no more of any input.

    The masks broadcast to `risk`. A place that no allowed mix is poor enough for gets none.
    """
    inputs = _unit_range(inputs)
    may_be_peer = np.broadcast_to(may_be_peer, risk.shape)
    pending = _within_reach(inputs, may_be_peer, np.broadcast_to(wanted, risk.shape))
    shape = (*risk.shape, inputs.shape[1] + 1)
    mixes = Mixes(np.zeros(shape, dtype=np.intp), np.full(shape, np.nan))
    groups = np.flatnonzero(pending.any(axis=1)).tolist()
    for start in range(0, len(groups), _GROUPS_IN_A_MODEL):
        peers = {
            group: _undominated(inputs, risk[group], may_be_peer[group])
            for group in groups[start : start + _GROUPS_IN_A_MODEL]
        }
        _solve(inputs, risk, peers, pending, mixes)
    return mixes


def peer_weights(inputs: Array, risk: Array, may_be_peer: Mask) -> Array:
    """One group's mixes, as places × peers."""
    mixes = best_mixes(inputs, risk[None], may_be_peer)
    return (mixes.weight[0, ..., None] * (mixes.peer[0, ..., None] == np.arange(len(risk)))).sum(1)


def poorest(inputs: Array, may_be_peer: Mask) -> Mask:
    """The peers that no mix of peers with other inputs is as poor as. With one input, the last."""
    candidates = _unit_range(inputs)[_undominated(inputs, inputs.sum(axis=1), may_be_peer)]
    itself = np.eye(len(candidates), dtype=bool)
    alone = candidates[~_within_reach(candidates, ~itself, itself).diagonal()]
    return may_be_peer & (_unit_range(inputs)[:, None] == alone).all(axis=-1).any(axis=-1)


def _solve(
    inputs: Array, risk: Array, peers: dict[int, Indices], pending: Mask, mixes: Mixes
) -> None:
    """Fill in `mixes` for the pending places of the groups that `peers` holds."""
    from lifeyears.methods.linear_program import LowestRisk  # Pyomo is slow to import.

    program = LowestRisk(
        {group: inputs[each] for group, each in peers.items()},
        {group: _unit_range(risk[group, each]) for group, each in peers.items()},
    )
    while places := {group: pending[group].argmax() for group in peers if pending[group].any()}:
        solved = program.solve({group: inputs[place] for group, place in places.items()})
        groups, own = np.array(list(places.items())).T
        corners = np.zeros((len(groups), inputs.shape[1] + 1), dtype=np.intp)
        found = np.zeros(corners.shape)
        for row, (group, mix) in enumerate(solved.items()):
            used = np.flatnonzero(mix > _ROUNDING)
            corners[row, : len(used)], found[row, : len(used)] = peers[group][used], mix[used]
        # A frontier has few faces, and one solution settles every place under the same face.
        binding = inputs[own] - np.vecmat(found, inputs[corners]) < 10 * _ROUNDING
        weights, settled = _mixes_on_faces(inputs[corners], found > 0, binding, inputs)
        rows = np.arange(len(groups))
        weights[rows, own], settled[rows, own] = found / found.sum(axis=1, keepdims=True), True
        faces, under = np.nonzero(settled & pending[groups])
        mixes.peer[groups[faces], under] = corners[faces]
        mixes.weight[groups[faces], under] = weights[faces, under]
        pending[groups[faces], under] = False


def _within_reach(inputs: Array, may_be_peer: Mask, wanted: Mask) -> Mask:
    """The wanted places for which some mix of peers has no more of any input.

    That is so if the least of the last input that a mix needs, within the others, is no more.
    """
    last = np.broadcast_to(inputs[:, -1], wanted.shape)
    if inputs.shape[1] == 1:
        return wanted & (np.where(may_be_peer, last, np.inf).min(axis=1, keepdims=True) <= last)
    least = best_mixes(inputs[:, :-1], last, may_be_peer, wanted & ~may_be_peer).of(last)
    return wanted & (may_be_peer | (least <= last + 1e-13))


def _mixes_on_faces(
    corners: Array, is_used: Mask, binding: Mask, inputs: Array
) -> tuple[Array, Mask]:
    """On each face, each place's mix that uses up the binding inputs, and whether it is feasible.

    `corners` is faces × corners × inputs. A feasible mix is optimal too, by complementary slackness
    with the solution that gave the face.
    """

    def equations(points: Array) -> Array:
        """A column for each binding input, zeros for the others, and one for the weights' sum."""
        amounts = points * binding[:, None]
        return np.concatenate([amounts, np.ones_like(amounts[..., :1])], axis=-1)

    system, targets = equations(corners) * is_used[..., None], equations(inputs)
    mixes = targets @ np.linalg.pinv(system) * is_used[:, None]
    exact = (np.abs(mixes @ system - targets) < 1e-13).all(axis=-1)
    affordable = (mixes @ corners <= inputs + 1e-13).all(axis=-1)
    fits = exact & affordable & (mixes > -1e-13).all(axis=-1)
    mixes[mixes < 1e-13] = 0
    return mixes / np.where(fits, mixes.sum(axis=-1), 1)[..., None], fits


def _undominated(inputs: Array, risk: Array, may_be_peer: Mask) -> Indices:
    """Allowed places that no other beats on risk and every input. Of equals, the first."""
    order = np.lexsort([*inputs.T, risk])
    order, kept = order[may_be_peer[order]], []
    while order.size:
        kept.append(order[0])
        order = order[(inputs[order] < inputs[order[0]]).any(axis=1)]
    return np.array(kept, dtype=np.intp)


def _unit_range(values: Array) -> Array:
    """Rescale to run from 0 to 1, or the solver's tolerance would swallow risks near 1e-5."""
    spread = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(spread > 0, spread, 1)
