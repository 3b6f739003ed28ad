"""The frontier of lowest risk: output-oriented DEA with variable returns to scale, in Pyomo."""

import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from lifeyears.methods import Array, Indices, Mask

_ROUNDING = 1e-9


class SolverError(RuntimeError):
    """The linear program ended without an answer."""


def peer_weights(inputs: Array, risk: Array, may_be_peer: Mask) -> Array:
    """For each place (row), the mix of places with the lowest risk and no more of any input.

    `inputs` is places × inputs. The row is NaN for a place that no allowed mix is poor enough for.
    """
    inputs = _unit_range(inputs)
    peers = _undominated(inputs, risk, may_be_peer)
    program = _Program(inputs[peers], _unit_range(risk[peers]))
    weights = np.full((len(risk), len(risk)), np.nan)
    pending = np.ones(len(risk), dtype=bool)
    while pending.any():
        place = pending.argmax()
        pending[place] = False
        if (mix := program.solve(inputs[place])) is None:
            continue
        used = mix > _ROUNDING
        weights[place] = 0
        weights[place, peers[used]] = mix[used] / mix[used].sum()
        # A frontier has few faces, and one solution settles every place under the same face.
        binding = inputs[place] - mix @ inputs[peers] < _ROUNDING
        mixes, fits = _mixes_on_face(inputs[peers[used]], binding, inputs)
        settled = np.flatnonzero(fits & pending)
        weights[settled] = 0
        weights[np.ix_(settled, peers[used])] = mixes[settled]
        pending[settled] = False
    return weights


class _Program:
    """One model, kept in HiGHS, whose input limits change from place to place."""

    def __init__(self, inputs: Array, risk: Array) -> None:
        peers, kinds = range(len(risk)), range(inputs.shape[1])
        model = self.model = pyo.ConcreteModel()
        model.weight = pyo.Var(peers, domain=pyo.NonNegativeReals)
        model.limit = pyo.Param(kinds, mutable=True, initialize=0.0)

        def mixed(values: Array) -> object:
            return pyo.quicksum(float(values[peer]) * model.weight[peer] for peer in peers)

        model.convex = pyo.Constraint(expr=pyo.quicksum(model.weight.values()) == 1)
        model.affordable = pyo.Constraint(
            kinds, rule=lambda _, kind: mixed(inputs[:, kind] + 1) <= model.limit[kind] + 1
        )  # Adding 1 to both sides keeps a row of zeros from vanishing out of the model.
        model.risk = pyo.Objective(expr=mixed(risk + 1))
        self.solver = Highs()

    def solve(self, limits: Array) -> Array | None:
        for kind, limit in enumerate(limits):
            self.model.limit[kind] = float(limit)
        result = self.solver.solve(
            self.model,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            solver_options={
                "output_flag": False,
                "presolve": "off",
                "primal_feasibility_tolerance": 1e-10,
                "dual_feasibility_tolerance": 1e-10,
            },
        )
        ending = result.termination_condition
        if ending == TerminationCondition.provenInfeasible:
            return None
        if ending != TerminationCondition.convergenceCriteriaSatisfied:
            raise SolverError(f"HiGHS ended with {ending.name}")
        values = result.solution_loader.get_vars()
        return np.array([values[weight] for weight in self.model.weight.values()])


def _mixes_on_face(corners: Array, binding: Mask, inputs: Array) -> tuple[Array, Mask]:
    """Each place's mix of `corners` that uses up the binding inputs, and whether it is feasible.

    A feasible one is optimal too, by complementary slackness with the solution that gave the face.
    """
    system = np.vstack([corners[:, binding].T, np.ones(len(corners))])
    targets = np.vstack([inputs[:, binding].T, np.ones(len(inputs))])
    mixes = np.linalg.lstsq(system, targets)[0]
    exact = np.abs(system @ mixes - targets).max(axis=0) < 1e-13
    affordable = (mixes.T @ corners <= inputs + 1e-13).all(axis=1)
    return mixes.T, exact & affordable & (mixes > _ROUNDING).all(axis=0)


def _undominated(inputs: Array, risk: Array, may_be_peer: Mask) -> Indices:
    """Allowed places that no other beats on risk and every input. Of equals, the first."""
    order = np.lexsort([*inputs.T, risk])
    order = order[may_be_peer[order]]
    no_richer = (inputs[order][:, None] <= inputs[order][None, :]).all(axis=-1)
    return order[~np.triu(no_richer, 1).any(axis=0)]


def _unit_range(values: Array) -> Array:
    """Rescale to run from 0 to 1, or the solver's tolerance would swallow risks near 1e-5."""
    spread = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(spread > 0, spread, 1)
