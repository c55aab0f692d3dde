"""The linear and integer programs over designs, solved by HiGHS.

HiGHS has absolute tolerances, so every objective here is scaled to the size of the answer first.
"""

import time
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, linprog, milp

from wearout.core.base.arrays import FloatArray, IntArray
from wearout.core.models.redundancy.designs import Designs
from wearout.core.models.redundancy.marginal import marginal_path
from wearout.core.models.redundancy.system import Allowance, System, counting_up, least_of_each

_NEW_COLUMNS = 8
_ROUNDS = 25
_MOST_NODES = 200
_SCALE = 1e4
_NOTHING = 1e-250
_OPTIMAL, _INFEASIBLE = 0, 2


def dual_weights(system: System, designs: Designs, feasible: IntArray, allowance: Allowance) -> FloatArray:
    """The linear relaxation's duals, up to a factor, by column generation from one `feasible` allocation.

    Any weights give true bounds, so a relaxation that is cut short costs time and not correctness.
    """
    weights = even = system.even_weights
    path = marginal_path(system, designs, even)
    prices, size = path.prices, designs.loss[path.picks(designs, path.affordable)].sum()
    columns, is_scaled = feasible, False
    for _ in range(_ROUNDS):
        priced = designs.loss + designs.use @ prices
        is_complete = np.isin(least_of_each(priced, designs.owner, designs.first), columns).all()
        if (is_complete and is_scaled) or allowance.is_spent:
            break
        _, rank = counting_up(np.bincount(designs.owner))
        columns = np.union1d(columns, np.lexsort((priced, designs.owner))[rank < _NEW_COLUMNS])
        allowance.spend(30_000 + 100 * len(columns))
        unit = max(size, _NOTHING) / _SCALE
        solved = linprog(
            np.minimum(designs.loss[columns] / unit, _SCALE**2),
            A_ub=(designs.use[columns] * even).T,
            b_ub=system.room * even,
            A_eq=_one_of_each(designs.owner[columns]),
            b_eq=np.ones(len(feasible)),
            options={"presolve": False},
        )
        if not solved.success:
            break
        duals = np.maximum(-solved.ineqlin.marginals, 0)
        prices, size = duals * even * unit, solved.fun * unit
        is_scaled = 0.01 < solved.fun / _SCALE < 100 or size < _NOTHING
        if duals.any():
            weights = (duals / duals.max() + 1e-9) * even  # no step may seem free
    return weights


def integer_optimum(
    system: System, designs: Designs, columns: IntArray, prices: FloatArray, gap: float, allowance: Allowance
) -> tuple[IntArray | None, float]:
    """The best allocation found among `columns`, and a proved least excess of any over the Lagrangian bound.

    The objective is that excess, Σ reduced loss + prices · slack, as a share of `gap`.
    """
    priced = designs.loss + designs.use @ prices
    base = least_of_each(priced, designs.owner, designs.first)
    owner, scale, count = designs.owner[columns], _SCALE * system.even_weights, len(prices)
    objective = np.append(priced[columns] - priced[base][owner], prices / scale) * (_SCALE / gap)
    changes = (designs.use[columns] - designs.use[base][owner]) * scale
    left = (system.room - designs.use[base].sum(axis=0)) * scale
    constraints = [
        LinearConstraint(sparse.hstack([_one_of_each(owner), sparse.csr_array((len(base), count))]), 1, 1),
        LinearConstraint(np.hstack([changes.T, np.eye(count)]), left, left),
    ]
    for chosen, solved in _answers(objective, constraints, len(columns), allowance):
        if chosen is not None and system.fits(designs.use[columns[chosen]].sum(axis=0)):
            least = np.inf if solved.status == _OPTIMAL else max(solved.mip_dual_bound, 0.0)
            return columns[chosen], least * gap / _SCALE
    return None, 0.0


def least_overrun(system: System, allowance: Allowance) -> tuple[IntArray | None, bool]:
    """One option for each subsystem that fits; or else the one that overruns the limits by the least share.

    Also whether the search ended, which proves that nothing fits if this does not.
    """
    scale, size = _SCALE * system.even_weights, len(system.owner)
    # The objective is the overrun plus 1, so that a choice with room to spare beats one on the edge.
    constraints = [
        LinearConstraint(sparse.hstack([_one_of_each(system.owner), sparse.csr_array((len(system.first), 1))]), 1, 1),
        LinearConstraint(
            np.hstack([(system.first_use * scale).T, -np.ones((len(scale), 1))]), ub=system.room * scale - 1
        ),
    ]
    nearest, has_ended = None, False
    for chosen, solved in _answers(np.append(np.zeros(size), 1.0), constraints, size, allowance):
        nearest, has_ended = chosen if nearest is None else nearest, solved.status in (_OPTIMAL, _INFEASIBLE)
        if chosen is not None and system.fits(system.first_use[chosen].sum(axis=0)):
            return chosen, True
        if chosen is None or solved.fun > 1.1:
            return nearest, has_ended
    return nearest, False


def _answers(
    objective: FloatArray, constraints: list[LinearConstraint], binaries: int, allowance: Allowance
) -> Iterator[tuple[IntArray | None, OptimizeResult]]:
    """The best answer, then the best with that one ruled out, and so on while there is time.

    HiGHS accepts an answer that overruns a limit by less than its tolerance, so the caller checks each.
    """
    is_binary = np.arange(len(objective)) < binaries
    bounds = Bounds(0, np.where(is_binary, 1, np.inf))
    while True:
        options = {"mip_rel_gap": 0.0, "presolve": False}
        if allowance.deadline is None:
            options["node_limit"] = _MOST_NODES
        else:
            options["time_limit"] = max(allowance.deadline - time.monotonic(), 0.01)
        allowance.spend(100_000 + 1_000 * binaries)
        solved = milp(objective, constraints=constraints, integrality=is_binary, bounds=bounds, options=options)
        chosen = None if solved.x is None else np.flatnonzero(solved.x[:binaries] > 0.5)
        yield chosen, solved
        if chosen is None or allowance.is_spent:
            return
        constraints.append(LinearConstraint(np.bincount(chosen, minlength=len(objective)), ub=len(chosen) - 1))


def _one_of_each(owner: IntArray) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
