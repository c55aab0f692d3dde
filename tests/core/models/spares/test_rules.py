"""The simulation against paper, closed forms and a plain reference."""

import math
from dataclasses import asdict

import numpy as np
import pytest
from scipy import integrate, stats

from tests.core.models.spares import reference
from tests.core.models.spares.plants import ROPE, SEAL, exponential, fixed, random_plant, solved, study
from wearout import load_study, solve
from wearout.core.base.study import no_progress
from wearout.core.models.spares import layout
from wearout.core.models.spares.plant import Plant, quantile_table
from wearout.core.models.spares.simulation import Simulator
from wearout.core.models.spares.solver import history


def random_time(mean):
    return {"kind": "gamma", "shape": 2, "scale": mean / 2} if mean else fixed(0)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_fixed_plants_match_the_reference(first):
    for seed in range(first, first + 100):
        plant = random_plant(seed)
        result = solve(plant)
        hours, counts = reference.simulate(plant)
        assert asdict(result.actual.hours) == pytest.approx(hours), seed
        assert asdict(result.ideal.hours) == pytest.approx(reference.simulate(plant, ideal=True)[0]), seed
        for part, count in zip(result.parts, counts, strict=True):
            for key in ("failures", "planned_changes", "stockouts", "waiting_hours", "mean_stock", "orders"):
                assert getattr(part, key) == pytest.approx(count[key]), (seed, part.name, key)


@pytest.mark.parametrize("time", [fixed, random_time])
def test_a_trial_equals_a_whole_simulation_of_its_rule(time):
    replayed = simulated = 0
    for seed in range(120):
        plant = Plant(load_study(random_plant(seed, time)))
        simulator, runs = Simulator(plant, no_progress), range(6)
        policy = dict.fromkeys(plant.study.stocked, (seed % 4 * 8, 3))
        rules = [(part, point, lot, point + lot) for part in policy for point, lot in ((0, 1), (9, 1), (20, 7))]
        trials = np.zeros(len(rules), layout.TRIAL)
        trials[["part", "reorder_point", "lot", "stock"]] = rules
        usual = simulator.run(plant.under(policy), runs, lambda done: None, trials)
        for trial, (part, point, lot, _) in zip(usual.trials, rules, strict=True):
            other = simulator.run(plant.under(policy | {part: (point, lot)}), runs, lambda done: None)
            for key in ("running", "shelf", "orders"):
                expected = (other.runs[key] - usual.runs[key]).sum()
                assert trial[key] == pytest.approx(expected, abs=1e-12 * other.runs[key].sum()), (seed, key)
            simulated += trial["whole_runs"]
            replayed += len(runs) - trial["whole_runs"]
    assert min(replayed, simulated) > 1000


def test_ordering_only_on_failure_by_hand():
    # Each cycle is 100 running, 253 waiting and 5 fitting. Five end at 1790; then 100 running and 110 waiting.
    result = solved(ROPE | {"stock": 0, "reorder_point": -1}, downtime_cost=10, order_cost=7, output_per_hour=2)
    assert asdict(result.actual.hours) == {"running": 600, "planned": 0, "waiting": 5 * 253 + 110, "repair": 25}
    assert result.ideal.hours.running == 2000 - 19 * 5
    assert result.yearly_cost == pytest.approx((10 * (1905 - 600) + 7 * 6) * 8766 / 2000)
    assert result.yearly_output_lost == pytest.approx(2 * (1905 - 600) * 8766 / 2000)
    assert (result.parts[0].stockouts, result.parts[0].fill_rate) == (6, 0)


def test_a_lot_no_larger_than_the_reorder_point_is_still_reordered_after_a_stock_out():
    # An order is always open: at 0, 253, ..., 1771. The first spare leaves the shelf at 100 and no other rests there.
    result = solved(ROPE | {"price": 400}, holding_rate=0.25)
    assert (result.parts[0].orders, result.actual.hours.running, result.parts[0].mean_stock) == (8, 900, 100 / 2000)
    assert result.yearly_cost == pytest.approx(0.25 * 400 * 0.05)


def test_decimal_times_that_tie_on_paper_tie_in_the_run():
    # The third failure is at 0.1 + 0.1 + 0.1, which in floating point is not the delivery's 0.3.
    part = ROPE | {"life": fixed(0.1), "repair": fixed(0), "lead_time": fixed(0.3), "stock": 2, "reorder_point": 2}
    assert solved(part, horizon=0.35).parts[0].stockouts == 0


def test_the_lead_time_factor_stretches_lead_times():
    assert solved(ROPE | {"lead_time": fixed(126.5)}, lead_time_factor=2) == solved(ROPE)


TWO_PARTS = (
    {"name": "A", "life": "weibull, shape 2, scale 200", "repair": "10 / 20 / 60"},
    {"name": "B", "life": "gamma, shape 3, scale 50", "repair": "lognormal, mu 3, sigma 0.5"},
)
LIVES, REPAIRS = np.array([200 * math.gamma(1.5), 150]), np.array([30, math.exp(3.125)])
LONG = {"horizon": 1e6, "runs": 100}


def assert_near(side, expected):
    """Within four standard errors, and the start-up's share of a long horizon."""
    assert 0 < side.standard_error < 1e-3
    assert side.availability == pytest.approx(expected, abs=4 * side.standard_error + 1e-4)


def test_closed_form_on_the_operating_clock():
    assert_near(solved(*TWO_PARTS, **LONG).ideal, 1 / (1 + sum(REPAIRS / LIVES)))


def test_closed_form_on_the_calendar_clock():
    assert_near(solved(*TWO_PARTS, ageing="calendar", **LONG).ideal, np.prod(LIVES / (LIVES + REPAIRS)))


def seal_availability(point, lot):
    waiting = integrate.quad(stats.gamma(point + 1, scale=300).cdf, 0, 500)[0]
    return lot * 300 / (lot * 300 + waiting)


def test_closed_form_for_fixed_lots():
    assert_near(solved(SEAL, **LONG).actual, seal_availability(1, 3))


def test_closed_form_for_four_machines_sharing_two_spares():
    running = np.minimum(4, 6 - np.arange(7))
    chances = np.cumprod([1, *(running[:-1] / 1000 / (np.arange(1, 7) / 600))])
    part = SEAL | {"life": exponential(1000), "lead_time": "300 / 450 / 1050", "stock": 2, "quantity": 1}
    result = solved(part | {"open_orders": "many"}, machines=4, **LONG)
    assert_near(result.actual, chances @ running / chances.sum() / 4)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("weibull, shape 0.7, scale 20, location 3", stats.weibull_min(0.7, 3, 20)),
        ("exponential 30", stats.expon(scale=30)),
        ("lognormal, mu 2, sigma 1.2", stats.lognorm(1.2, scale=math.exp(2))),
        ("gamma, shape 0.5, scale 40", stats.gamma(0.5, scale=40)),
        ("loglogistic, shape 3, scale 20", stats.fisk(3, scale=20)),
        ("normal, mean 10, sd 20", stats.truncnorm(-0.5, np.inf, 10, 20)),
        ("5 / 10 / 45", stats.triang(0.125, 5, 40)),
    ],
)
def test_draws_follow_their_distribution(words, expected):
    # The part is never replaced, so a run's running time is its one life.
    result = solved({"name": "A", "life": words, "repair": fixed(1e6)}, horizon=1e6, runs=50_000)
    assert stats.kstest(1e6 * result.ideal.by_run, expected.cdf).pvalue > 0.001


@pytest.mark.parametrize("seed", range(40))
def test_hours_add_up_and_ample_stock_gives_the_ideal(seed):
    plant = random_plant(seed, random_time)
    result = solve(plant)
    assert sum(asdict(result.actual.hours).values()) == pytest.approx(plant["horizon"])
    waited = sum(part.waiting_hours for part in result.parts)
    assert waited == pytest.approx(plant["machines"] * result.actual.hours.waiting)
    ample = solve(plant | {"parts": [part | {"stock": 9999} if "stock" in part else part for part in plant["parts"]]})
    assert ample.actual == ample.ideal == result.ideal


@pytest.mark.parametrize("open_orders", ["one", "many"])
def test_stock_is_conserved(open_orders):
    # With no lead time every order has arrived by the end, so what is left is what came less what was used.
    part = SEAL | {"lead_time": fixed(0), "replace_at": 200, "open_orders": open_orders}
    plant = load_study(study(part, machines=3, runs=1))
    counts, last = solve(plant).parts[0], history(plant, 0, 0)
    assert counts.orders > 5
    assert last.shelf[-1] == 3 + 3 * counts.orders - counts.failures - counts.planned_changes


def test_the_history_shows_the_run_by_hand():
    shown = history(load_study(study(ROPE, horizon=300)), 0, 0)
    assert shown.hours.tolist() == [0, 100, 205, 253]
    assert (shown.shelf - shown.waiting).tolist() == [1, 0, -1, 0]
    assert (shown.orders.tolist(), shown.stockouts.tolist()) == ([1, 1, 1, 2], [0, 0, 1, 1])


def test_a_small_change_of_policy_is_not_lost_in_noise():
    plants = [solved(SEAL | {"lead_time": fixed(lead)}, *TWO_PARTS, runs=200).actual for lead in (500, 501)]
    change = plants[0].by_run - plants[1].by_run
    assert change.mean() > 3 * change.std() / math.sqrt(200)
    assert change.mean() < plants[0].standard_error / 5


def test_moving_a_part_leaves_the_draws_alone():
    assert solved(SEAL, *TWO_PARTS).actual == solved(*TWO_PARTS, SEAL).actual
    assert solved(SEAL, seed=1).actual != solved(SEAL, seed=2).actual


@pytest.mark.parametrize("words", ["exponential 30", "weibull, shape 0.7, scale 20", "lognormal, mu 2, sigma 1.2"])
def test_a_quantile_table_keeps_its_distribution_s_mean(words):
    # Long tails are the hardest case. A part in 5,000 is far below any run's noise.
    life = load_study(study(ROPE | {"life": words})).parts[0].life
    least, table = quantile_table(life)
    octave, cell = np.divmod(np.arange(layout.SIDE), 2**layout.CELL_BITS)
    shares = (1 + cell / 2**layout.CELL_BITS) * 2.0 ** (octave - layout.OCTAVES - 1)
    assert least + np.trapezoid(table.reshape(2, -1), shares).sum() == pytest.approx(life.mean_life(), rel=2e-4)
