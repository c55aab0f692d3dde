import math

import numpy as np
import pytest

from tests.core.models.redundancy.systems import PAPER, every_allocation, fyffe, rows, small_system, study
from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.models.redundancy import allocation, exact
from wearout.core.solving import parse_study, solve, summarise


def test_yuceers_example():
    result = solve(study(PAPER, {"cost": 25_000}))
    for method in (result.marginal, result.fill, result.exact):
        assert (method.units, method.used) == ((3, 4, 3, 3, 4), {"cost": 24_500})
        assert method.reliability == pytest.approx(0.94180, abs=5e-6)
    # The paper's table of steps, to its five decimals. Its bound is misprinted: this is one more unit in S2.
    steps = [step.reliability for step in result.marginal.steps]
    assert steps[:4] + steps[-2:] == pytest.approx([0.21218, 0.29069, 0.37208, 0.45766, 0.92683, 0.94180], abs=1e-5)
    assert result.marginal.upper_bound == pytest.approx(result.exact.reliability * (1 - 0.37**5) / (1 - 0.37**4))
    assert (result.weakest, result.reliability_before) == ("S2", pytest.approx(0.75 * 0.63 * 0.81 * 0.77 * 0.72))


@pytest.mark.parametrize(
    ("weight", "mixing", "published"), [(170, False, 0.9700), (191, True, 0.986811), (159, True, 0.954565)]
)
def test_fyffes_benchmark(weight, mixing, published):
    found = solve(fyffe(weight, mixing=mixing, brief=True)).exact
    assert found.is_optimal
    assert round(found.reliability, 6 if mixing else 4) == published


def check_against_brute_force(given):
    if not (allocations := every_allocation(given)):
        with pytest.raises(InputError, match="too little"):
            solve(given)
        return
    result = solve(given)
    assert result.exact.is_optimal
    assert result.exact.failure == pytest.approx(min(failure for _, failure in allocations), rel=1e-9, abs=0)
    assert result.marginal.loss >= result.fill.loss >= result.exact.loss >= result.marginal.least_loss * (1 - 1e-12)
    for method in (result.marginal, result.fill, result.exact):
        assert all(method.used[name] <= limit for name, limit in given["limits"].items())
        assert max(method.units) <= given.get("max_units", math.inf)
        # What the answer says to buy has the reliability that it claims.
        chances = {(row["subsystem"], row["option"]): 1 - row["reliability"] for row in given["components"]}
        fails = [
            math.prod(chances[row.subsystem, kind] ** count for kind, count in kinds.items())
            for row, kinds in zip(result.subsystems, method.options, strict=True)
        ]
        assert method.loss == pytest.approx(-sum(math.log1p(-fail) for fail in fails), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_brute_force(seed):
    check_against_brute_force(small_system(seed))


@pytest.mark.parametrize("seed", range(60, 85))
def test_the_integer_program_alone_agrees(seed, monkeypatch):
    monkeypatch.setattr(exact, "_WIDTHS", ())
    check_against_brute_force(small_system(seed))


@pytest.mark.parametrize("seed", range(85, 110))
def test_a_first_table_that_is_too_small_is_widened(seed, monkeypatch):
    monkeypatch.setattr(allocation, "first_reach", lambda system: np.ones(len(system.owner)))
    monkeypatch.setattr(exact, "_WIDTHS", (1, 1000))
    check_against_brute_force(small_system(seed))


def least_loss_on_a_grid(chances, uses, room):
    """The textbook recursion over every whole amount of every resource."""
    best = np.zeros([size + 1 for size in room])
    for chance, use in zip(chances, uses, strict=True):
        before, best = best, np.full(best.shape, np.inf)
        for spares in range(min(min(room // use), 30) + 1):
            after, rest = (
                [slice(size, None) for size in spares * use],
                [slice(size + 1) for size in room - spares * use],
            )
            tried = before[tuple(rest)] - math.log1p(-(chance ** (spares + 1)))
            best[tuple(after)] = np.minimum(best[tuple(after)], tried)
    return best.flat[-1]


@pytest.mark.parametrize(("count", "resources", "worst"), [(150, 1, 0.4), (150, 1, 1e-4), (25, 2, 0.4), (25, 2, 1e-5)])
def test_larger_systems_agree_with_the_plain_recursion(count, resources, worst):
    random = np.random.default_rng(count)
    reliabilities = 1 - worst * random.uniform(0.05, 1, count)
    uses = random.integers(2, 40 if resources == 1 else 8, (count, resources))
    room, names = (2.3 * uses.sum(axis=0)).astype(int), ["cost", "weight"][:resources]
    table = rows(reliabilities.tolist(), **dict(zip(names, (uses.T / 10).tolist(), strict=True)))
    found = solve(study(table, dict(zip(names, (room / 10).tolist(), strict=True)), brief=True)).exact
    assert found.loss == pytest.approx(least_loss_on_a_grid(1 - reliabilities, uses, room), rel=1e-10, abs=0)


@pytest.mark.parametrize("budget", [0, 1000, 16_000, 19_000, 30_000, 210_000])
def test_marginal_analysis_and_the_fill_follow_the_papers_rule(budget):
    def ratio(row, units):
        chance = 1 - row["reliability"]
        return (math.log1p(-(chance ** (units + 1))) - math.log1p(-(chance**units))) / row["cost"]

    def add(units, left, skips):
        while offered := [place for place, row in enumerate(PAPER) if row["cost"] <= left or not skips]:
            best = max(offered, key=lambda place: ratio(PAPER[place], units[place]))
            if PAPER[best]["cost"] > left:
                break
            units[best], left = units[best] + 1, left - PAPER[best]["cost"]
        return tuple(units)

    result = solve(study(PAPER, {"cost": budget}, brief=True))
    assert (result.marginal.units, result.fill.units) == (add([1] * 5, budget, False), add([1] * 5, budget, True))


def test_tenths_that_add_up_to_the_limit_fit():
    assert solve(study(rows([0.5, 0.5], cost=[0.1, 0.2]), {"cost": 0.3})).exact.units == (2, 2)


def test_free_and_perfect_units():
    table = rows([0.9, 1.0, 0.8], cost=[0, 5, 10])
    assert solve(study(table, {"cost": 25}, max_units=4)).exact.units == (4, 1, 3)


@pytest.mark.parametrize("seed", range(40))
def test_the_cheapest_way_to_a_target_is_that_of_brute_force(seed):
    given = small_system(seed)
    if allocations := every_allocation(given):
        target = 1 - max(sorted(failure for _, failure in allocations)[len(allocations) // 3] * 1.001, 1e-11)
        found = solve(given | {"target": target}).exact
        assert found.is_optimal
        assert found.used["cost"] == pytest.approx(min(use[0] for use, fails in allocations if fails <= 1 - target))


def test_a_target_needs_no_budget_and_may_be_met_exactly():
    found = solve(study(rows([0.99], cost=[7]), target=0.9999)).exact
    assert (found.units, found.used) == ((2,), {"cost": 7})
    assert solve(study(PAPER, target=0.9418)).exact.used == {"cost": 24_500}
    assert solve(study(PAPER, target=0.2)).exact.used == {"cost": 0}


@pytest.mark.parametrize("seed", range(25))
def test_the_curve_holds_every_optimum(seed):
    given = small_system(seed, resources=1)
    if allocations := sorted(every_allocation(given)):
        curve = solve(given | {"brief": False}).curve
        assert curve.is_complete
        for (budget,), _ in allocations:
            best = min(failure for (use,), failure in allocations if use <= budget)
            found = curve.failure[np.searchsorted(curve.budget, budget + 1e-9) - 1]
            assert found == pytest.approx(best, rel=1e-9, abs=0)


@pytest.mark.parametrize("given", [study(rows([0.7, 0.8, 0.9] * 20, cost=range(10, 70)), {"cost": 6000}), fyffe(170)])
def test_each_point_of_a_sampled_curve_is_an_optimum(given):
    curve = solve(given).curve
    assert not curve.is_complete
    for point in np.linspace(0, len(curve.budget) - 1, 5).astype(int):
        alone = solve(given | {"limits": given["limits"] | {"cost": curve.budget[point]}, "brief": True})
        assert curve.failure[point] == pytest.approx(alone.exact.failure, rel=1e-9)


def test_at_the_time_limit_the_best_found_is_not_called_optimal(monkeypatch):
    monkeypatch.setattr(limits, "ALLOCATION_SECONDS", -1.0)
    given = parse_study(study(PAPER, {"cost": 19_000}))
    result = solve(given)
    assert not result.exact.is_optimal
    assert result.exact.reliability < 0.87028 < result.exact.reliability + result.exact.gap
    assert "not proved optimal" in result.warnings[0]
    summary = summarise(given, result)
    assert "best found" in "".join(summary.answer)
    assert "Proved optimum" not in summary.tables["methods"].columns["Method"]
    reached = solve(study(PAPER, target=0.87)).exact
    assert not reached.is_optimal
    assert reached.used["cost"] - reached.gap <= 18_660 <= reached.used["cost"]


def test_a_first_unit_that_overruns_by_a_hair_does_not_hide_one_that_fits():
    table = [
        {"subsystem": "Pump", "option": "light", "reliability": 0.95, "cost": 10, "weight": 1},
        {"subsystem": "Pump", "option": "cheap", "reliability": 0.9, "cost": 9, "weight": 9},
    ]
    found = solve(study(table, {"cost": 10 - 1e-9, "weight": 9}, limits_cover="all")).exact
    assert found.options == ({"cheap": 1},)
