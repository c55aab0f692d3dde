"""Redundancy allocation against RePyability's exact method, and the cost of the curve and the sensitivity tables.

Each side starts from the same list of components and ends at the proved optimum, through its public calls.
"""

import math

import numpy as np

import wearout
from benchmarks.measuring import ask_peers, duration, report, timed
from wearout.core.solving import example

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


def voting_system(count):
    """The same with two or three units needed here and there, and every third subsystem in cold standby."""
    problem = series_system(count)
    for place, row in enumerate(problem["components"]):
        row |= {"needed": 1 + place % 5 // 2, "standby": place % 3 == 0, "switch": 0.98}
    return problem | {"limits": {"cost": 1.5 * problem["limits"]["cost"]}}


def solved(problem, seconds=1.0, brief=True):
    """The time includes checking the study, and all three methods with the marginal steps."""
    study = {"format": 1, "model": "redundancy", "limits_cover": "all", "brief": brief} | problem
    taken, result = timed(lambda: wearout.solve(study), seconds)
    assert result.exact.is_optimal
    assert result.exact.reliability > result.reliability_before
    return taken, result


def own(problem, seconds=1.0):
    taken, result = solved(problem, seconds)
    return taken, result.exact.reliability


def against_peer(work, problems, at_least=None):
    theirs, ours = ask_peers("redundancy", problems), [own(problem) for problem in problems]
    for peer, (_, reliability) in zip(theirs, ours, strict=True):
        assert math.isclose(peer["reliability"], reliability, rel_tol=1e-11), (peer, reliability)
    peer_seconds, seconds = sum(peer["seconds"] for peer in theirs), sum(taken for taken, _ in ours)
    detail = f"{duration(seconds)} against {duration(peer_seconds)}; equal answers"
    report(f"{work}: faster than RePyability", peer_seconds / seconds, detail, at_least=at_least)


def side_work(count):
    problem = series_system(count)
    seconds, result = solved(problem, brief=False)
    assert all(row.reliability for row in result.sensitivity["cost"])
    detail = f"{duration(seconds)} with a curve of {len(result.curve.budget):,} points and 7 other budgets"
    report(
        f"{count:,} subsystems, all that the page shows: time in solves", seconds / own(problem)[0], detail, at_most=12
    )


def main():
    against_peer("5 subsystems", [series_system(5)], 1)
    against_peer("100 subsystems", [series_system(100)], 10)
    against_peer(f"Fyffe, mixed, {len(PEERS_WEIGHTS)} weights", [fyffe(weight) for weight in PEERS_WEIGHTS])
    report("1,000 subsystems, proved optimal", 1000 * own(series_system(1000))[0], unit=" ms")
    seconds = sum(own(fyffe(weight), 0.1)[0] for weight in FYFFE_WEIGHTS)
    report(f"all {len(FYFFE_WEIGHTS)} Fyffe variants, mixed, proved optimal", seconds, unit=" s")
    report("1,000 subsystems with voting and standby, proved optimal", 1000 * own(voting_system(1000))[0], unit=" ms")
    for count in (5, 18, 100, 1000):  # 18 is about the largest whose curve has every optimum
        side_work(count)
