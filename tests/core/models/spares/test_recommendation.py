"""The search against closed forms and brute force."""

from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

from tests.core.models.spares import reference
from tests.core.models.spares.plants import ROPE, SEAL, exponential, fixed, solved, study, without
from wearout import InputError, load_study, solve
from wearout.core.base.sensitivity import moved
from wearout.core.base.study import no_progress
from wearout.core.models.spares import MODEL, measures
from wearout.core.models.spares.plant import Plant
from wearout.core.models.spares.recommending import search
from wearout.core.models.spares.recommending.recommendation import applied
from wearout.core.models.spares.simulation import Simulator
from wearout.core.solving import example, summarise

COSTS = {"downtime_cost": 20, "holding_rate": 0.25, "order_cost": 60}
CHEAPEST = {"goal": "cost", "frontier": False}
PIN = without(SEAL, "quantity") | {
    "name": "Pin",
    "life": "weibull, shape 2, scale 200",
    "repair": exponential(4),
    "lead_time": "100 / 200 / 400",
    "up_to": 3,
    "review_every": 168,
    "open_orders": "many",
    "price": 2500,
}


def rules(recommended):
    return [(row["reorder_point"], row["stock"] - row["reorder_point"]) for row in recommended.parts]


def seal_exactly(point, lot):
    """Availability, mean stock and orders an hour, by renewal reward over one order's cycle. It needs lot > point."""
    left = [stats.poisson.pmf(used, 500 / 300) for used in range(point + 1)]
    waiting = integrate.quad(stats.gamma(point + 1, scale=300).cdf, 0, 500)[0]
    before = sum((point - used) * 300 * stats.poisson.sf(used, 500 / 300) for used in range(point))
    tops = [(point - used + lot, chance) for used, chance in enumerate(left)] + [(lot - 1, 1 - sum(left))]
    after = sum(chance * 300 * sum(range(point + 1, top + 1)) for top, chance in tops)
    cycle = lot * 300 + waiting
    return lot * 300 / cycle, (before + after) / cycle, 1 / cycle


SEAL_RULES = {(point, lot): seal_exactly(point, lot) for point in range(6) for lot in range(point + 2, 12)}


def test_the_least_cost_matches_the_closed_form():
    costs = {
        rule: 8766 * (5 * (1 - availability) + 100 * orders) + 250 * stock
        for rule, (availability, stock, orders) in SEAL_RULES.items()
    }
    found = solved(SEAL, horizon=3e5, runs=200, optimise=CHEAPEST, **COSTS | {"downtime_cost": 5, "order_cost": 100})
    assert costs[rules(found.recommended)[0]] < 1.005 * min(costs.values())
    assert found.recommended.yearly_cost == pytest.approx(min(costs.values()), rel=0.02)


def every_policy(plant, choices, runs=400):
    """Yearly cost, availability and money on the shelf, by simulating each policy whole."""
    plant = Plant(load_study(plant))
    simulator, fresh = Simulator(plant, no_progress), range(10**6, 10**6 + runs)
    ideal, figures = simulator.run(plant.ideal(), fresh, lambda done: None), {}
    for policy in choices:
        batch = simulator.run(plant.under(dict(enumerate(policy))), fresh, lambda done: None)
        cost = measures.costs_by_run(plant, ideal, batch).sum(axis=0).mean()
        figures[tuple(policy)] = cost, measures.availabilities(plant, batch).mean(), measures.shelf_money(plant, batch)
    return figures


@pytest.mark.parametrize(
    "keys", [{}, {"machines": 2, "ageing": "calendar", "parts": [SEAL, PIN | {"replace_at": 150}]}]
)
def test_no_one_step_is_one_per_cent_cheaper_on_fresh_runs(keys):
    plant = study(SEAL, PIN, horizon=8766, optimise=CHEAPEST, **COSTS) | keys
    recommended = solve(plant).recommended
    assert [sorted(row) for row in recommended.parts] == [
        ["name", "quantity", "reorder_point", "stock"],
        ["name", "reorder_point", "stock", "up_to"],
    ]
    found = rules(recommended)
    steps = [
        [(point + up, max(lot + out, 1)) if index == part else (point, lot) for index, (point, lot) in enumerate(found)]
        for part, up, out in product(range(2), (-1, 0, 1), (-1, 0, 1))
    ]
    costs = {policy: figures[0] for policy, figures in every_policy(plant, steps, 2000).items()}
    assert min(costs.values()) > 0.99 * costs[tuple(found)]


def test_the_least_stock_for_a_target_matches_brute_force():
    target = 0.9
    plant = study(SEAL, PIN, horizon=8766, runs=2000, optimise={"goal": "availability", "target": target})
    recommended = solve(plant).recommended
    policies = product(product(range(4), range(1, 5)), product(range(4), range(1, 3)))
    # The search keeps a margin of about two standard errors.
    money = min(money for _, share, money in every_policy(plant, policies).values() if share >= target + 0.005)
    assert recommended.availability >= target
    assert recommended.shelf_money <= 1.02 * money
    frontier = np.array([(point.shelf_money, point.availability) for point in recommended.frontier])
    assert len(frontier) > 4
    assert (np.diff(frontier, axis=0) > 0).all()


def test_a_fixed_plant_gets_the_best_rule_of_all():
    def cost(point, lot):
        part = ROPE | {"stock": point + lot, "reorder_point": point, "quantity": lot}
        hours, (counts,) = reference.simulate(study(part, horizon=900))
        return 8766 / 900 * (-20 * hours["running"] + 60 * counts["orders"]) + 250 * counts["mean_stock"]

    found = solved(ROPE | {"price": 1000}, horizon=900, optimise=CHEAPEST, **COSTS).recommended
    assert cost(*rules(found)[0]) == pytest.approx(min(cost(*rule) for rule in product(range(-1, 5), range(1, 10))))


def test_applying_the_recommendation_gives_its_figures_and_no_more_to_gain():
    plant = study(SEAL, PIN, runs=500, horizon=8766, optimise=CHEAPEST, **COSTS)
    before = solve(plant)
    changed = load_study(plant | {"parts": applied(plant["parts"], before.recommended)})
    after = solve(changed)
    assert (after.yearly_cost, after.actual.availability) == (
        before.recommended.yearly_cost,
        before.recommended.availability,
    )
    assert before.recommended.saving == pytest.approx(before.yearly_cost - after.yearly_cost)
    assert [part.verdict for part in before.parts] == ["too little"] * 2
    assert [part.verdict for part in after.parts] == ["about right"] * 2
    assert "Today's stock is the recommended one" in summarise(changed, after).answer


def test_a_recommendation_is_measured_on_runs_that_its_search_never_saw(monkeypatch):
    searched, measured, run = [], [], Simulator.run

    def watched(self, parts, runs, pulse, *others):
        (searched if isinstance(getattr(pulse, "__self__", None), search.Search) else measured).append(runs)
        return run(self, parts, runs, pulse, *others)

    monkeypatch.setattr(Simulator, "run", watched)
    solved(SEAL, runs=200, optimise=CHEAPEST, **COSTS)
    assert len(measured) > 2
    assert searched
    assert not any(one.start < other.stop and other.start < one.stop for one in searched for other in measured)


def test_verdicts_agree_with_the_recommendation_and_a_part_that_is_hardly_ever_short_is_not_too_little():
    plant = example("spares").to_dict() | {"runs": 300}
    plain, advised = solve(plant), solve(plant | {"optimise": CHEAPEST | {"frontier": False}})
    for result in (plain, advised):
        assert all(part.fill_rate < 0.99 for part in result.parts if part.verdict == "too little")
    for today, part, rule in zip(plant["parts"], advised.parts, advised.recommended.parts, strict=False):
        if rule["reorder_point"] > today["reorder_point"]:
            assert part.verdict in ("too little", "worth raising")
        if part.verdict in ("too little", "worth raising"):
            assert rule["stock"] > today["reorder_point"] + today["quantity"]
    assert advised.parts[1].verdict == "worth raising"


@pytest.mark.parametrize(
    "rule", [{"stock": 30, "reorder_point": 25}, {"stock": 60, "quantity": 60, "reorder_point": 5}]
)
def test_a_full_shelf_is_too_much(rule):
    assert solved(SEAL | rule, horizon=1e5, **COSTS).parts[0].verdict == "too much"


def test_a_price_of_next_to_nothing_overflows_no_verdict():
    part = SEAL | {"price": 1e-300, "lead_time": fixed(0), "reorder_point": 0}
    # With no lead time, the last spare is never needed.
    assert solved(part, **COSTS | {"holding_rate": 1e-9}).parts[0].verdict == "too much"


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(search, "MOST_EVENTS", 1000)
    assert "stopped at its limit" in solved(SEAL, optimise=CHEAPEST, **COSTS).warnings[0]


@pytest.mark.parametrize(
    ("part", "keys", "words"),
    [
        (without(SEAL, "price"), {}, r"\(Seal\), price"),
        (SEAL, {"holding_rate": 0}, "holding_rate"),
        (SEAL, {"downtime_cost": 0}, "downtime_cost"),
        ({"name": "A", "life": fixed(9), "repair": fixed(1)}, {}, "no part has a stock"),
        (ROPE | {"price": 1}, {"optimise": {"goal": "availability", "target": 0.96}}, "target.*about 95.25 %"),
    ],
)
def test_a_goal_with_no_answer_is_refused(part, keys, words):
    with pytest.raises(InputError, match=words):
        solved(part, **COSTS | {"optimise": CHEAPEST} | keys)


def test_what_if_compares_the_baseline_s_policy_on_the_same_runs():
    base = MODEL.deciding(load_study(study(SEAL, horizon=30_000, **COSTS)))
    baseline, levers = solve(base), {lever.path: lever for lever in MODEL.levers(base)}
    before = MODEL.outcome(base, baseline)
    assert MODEL.keep(base, baseline, baseline) == before.cost == baseline.recommended.yearly_cost

    slower = moved(base, {levers["lead_time_factor"]: 2})
    result = solve(slower)
    after, kept = MODEL.outcome(slower, result), MODEL.keep(slower, result, baseline)
    by_hand = SEAL | baseline.recommended.parts[0] | {"lead_time": fixed(1000)}
    assert kept == solved(by_hand, horizon=30_000, runs=base.runs, **COSTS).yearly_cost
    assert before.cost < after.cost < kept
    assert before.amount < after.amount
    assert before.choice != after.choice

    part = moved(base, {levers["lives"]: 2, levers["prices"]: 3}).parts[0]
    assert (part.life.mean, part.price) == (600, 3000)
