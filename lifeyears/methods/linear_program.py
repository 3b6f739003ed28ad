"""DEA's linear program, as a Pyomo model that stays in HiGHS from one solve to the next."""

from collections.abc import Mapping
from itertools import accumulate, chain, pairwise

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from lifeyears.methods import Array

_HIGHS_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}


class LowestRisk:
    """In each group, minimise a convex mix of its peers' risks within limits on their inputs.

    The groups share no variable. They are in one model because a call to the solver costs far more
    than a program this small.
    """

    def __init__(self, inputs: Mapping[int, Array], risk: Mapping[int, Array]) -> None:
        groups = list(risk)
        kinds = range(inputs[groups[0]].shape[1])
        model = self.model = pyo.ConcreteModel()
        edges = pairwise(accumulate(map(len, risk.values()), initial=0))
        self.peers = {group: slice(*each) for group, each in zip(groups, edges, strict=True)}
        model.weight = pyo.Var(range(self.peers[groups[-1]].stop), domain=pyo.NonNegativeReals)
        model.limit = pyo.Param(groups, kinds, mutable=True, initialize=0.0)
        self.weights = list(model.weight.values())

        def mixed(peers: slice, values: Array) -> LinearExpression:
            terms = zip(values.tolist(), self.weights[peers], strict=True)
            return LinearExpression([MonomialTermExpression(term) for term in terms])

        model.convex = pyo.Constraint(
            groups, rule=lambda _, group: LinearExpression(self.weights[self.peers[group]]) == 1
        )
        # Weights sum to 1, so adding 1 to both sides only keeps a row of zeros from vanishing.
        model.affordable = pyo.Constraint(
            groups,
            kinds,
            rule=lambda _, group, kind: (
                mixed(self.peers[group], inputs[group][:, kind] + 1) <= model.limit[group, kind] + 1
            ),
        )
        model.risk = pyo.Objective(expr=mixed(slice(None), np.concatenate(list(risk.values()))))

        self.solver = Highs(
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            solver_options=_HIGHS_OPTIONS,
        )
        for change in self.solver.config.auto_updates:
            self.solver.config.auto_updates[change] = change == "update_parameters"

    def solve(self, limits: Mapping[int, Array]) -> dict[int, Array]:
        """The best weights in the groups given new limits. An ArithmeticError if HiGHS fails."""
        for group, own in limits.items():
            for kind, limit in enumerate(own.tolist()):
                self.model.limit[group, kind] = limit
        try:
            result = self.solver.solve(self.model)
        except (ApplicationError, RuntimeError) as error:
            raise ArithmeticError(f"HiGHS could not run: {error}") from error
        if result.termination_condition != TerminationCondition.convergenceCriteriaSatisfied:
            raise ArithmeticError(
                f"HiGHS ended with the status {result.termination_condition.name}"
            )
        wanted = [self.weights[self.peers[group]] for group in limits]
        values = result.solution_loader.get_vars(list(chain(*wanted))).values()
        ends = list(accumulate(map(len, wanted)))
        return dict(zip(limits, np.split(np.fromiter(values, float), ends), strict=False))
