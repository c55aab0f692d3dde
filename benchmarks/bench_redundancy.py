"""Redundancy allocation against RePyability's exact method, and the cost of the budget curve."""

import math

import numpy as np

from benchmarks.measuring import ask_peers, duration, report, timed
from wearout.core.models.redundancy.catalogue import Catalogue
from wearout.core.models.redundancy.solver import budget_curve
from wearout.core.solving import example, parse_study, solve

FYFFE_WEIGHTS = range(159, 192)
PEERS_WEIGHTS = (159, 175, 191)  # the peer takes seconds for each


def series_system(count):
    """Like the paper's example: whole costs in the thousands, and money for 3.4 units in each subsystem."""
    random = np.random.default_rng(count)
    costs, reliabilities = random.integers(1000, 3000, count).tolist(), random.uniform(0.6, 0.95, count).round(3)
    components = [
        {"subsystem": f"S{place}", "reliability": float(reliabilities[place]), "cost": cost}
        for place, cost in enumerate(costs)
    ]
    return {"components": components, "limits": {"cost": round(3.4 * sum(costs))}}


def fyffe(weight):
    components = example("redundancy-fyffe").components.to_list()
    return {"components": components, "limits": {"cost": 130, "weight": weight}, "mixing": True, "max_units": 8}


def study_of(problem):
    return parse_study({"format": 1, "model": "redundancy", "limits_cover": "all", "brief": True} | problem)


def own(problem, seconds=1.0):
    """One solve is all three methods, with the marginal steps."""
    study = study_of(problem)
    taken, result = timed(lambda: solve(study), seconds)
    assert result.exact.is_optimal
    return taken, result.exact.reliability


def against_peer(work, problems, at_least=None):
    theirs, ours = ask_peers("redundancy", problems), [own(problem) for problem in problems]
    for peer, (_, reliability) in zip(theirs, ours, strict=True):
        assert math.isclose(peer["reliability"], reliability, rel_tol=1e-11), (peer, reliability)
    peer_seconds, seconds = sum(peer["seconds"] for peer in theirs), sum(taken for taken, _ in ours)
    detail = f"{duration(seconds)} against {duration(peer_seconds)}; equal answers"
    report(f"{work}: faster than RePyability", peer_seconds / seconds, detail, at_least=at_least)


def curve_cost(count):
    problem = series_system(count)
    study = study_of(problem)
    seconds, curve = timed(lambda: budget_curve(study, Catalogue(study).system))
    kind = "every optimum" if curve.is_complete else "one optimum for each marginal step"
    detail = f"{duration(seconds)} for {len(curve.budget):,} points: {kind}"
    report(f"budget curve, {count:,} subsystems: time in solves", seconds / own(problem)[0], detail, at_most=3)


def main():
    against_peer("5 subsystems", [series_system(5)], 1)
    against_peer("100 subsystems", [series_system(100)], 10)
    against_peer(f"Fyffe, mixed, {len(PEERS_WEIGHTS)} weights", [fyffe(weight) for weight in PEERS_WEIGHTS])
    report("1,000 subsystems, proved optimal", 1000 * own(series_system(1000))[0], unit=" ms")
    seconds = sum(own(fyffe(weight), 0.1)[0] for weight in FYFFE_WEIGHTS)
    report(f"all {len(FYFFE_WEIGHTS)} Fyffe variants, mixed, proved optimal", seconds, unit=" s")
    for count in (5, 15, 18, 100, 1000):  # 18 is about the largest whose curve has every optimum
        curve_cost(count)
