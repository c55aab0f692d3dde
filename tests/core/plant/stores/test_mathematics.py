"""The review's parts against closed forms and brute force, and its promise on invented demand."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.stores_demand import against_the_textbook, lumpy
from wearout import solve
from wearout.core.plant.stores.allocation import ladder_of, levels_at
from wearout.core.plant.stores.demand import Count, Levels
from wearout.core.plant.stores.forecast import Forecast, exact
from wearout.core.plant.stores.history import MONTH, YEAR, History, history_of
from wearout.core.plant.stores.learning import lessons_of
from wearout.core.plant.stores.replay import units_short


def one(*values):
    return [np.array([value], dtype=float) for value in values]


@pytest.mark.parametrize(("point", "top"), [(-1, 0), (0, 1), (1, 4), (-1, 6), (5, 6)])
def test_a_typed_usage_gives_the_poisson_fill_rate(point, top):
    demand = exact(np.array([11.9])).demand(np.array([84.0]))
    expected = stats.poisson.cdf(np.arange(point, top), 11.9 * 84 / YEAR).mean()
    assert demand.fill_rate(Levels(*one(point, top)))[0] == pytest.approx(expected, abs=1e-12)


def test_a_count_s_tail_and_loss_match_sums_over_its_values():
    values = np.arange(5000)
    # Mean 3 and variance 9; or in a surge, 0 or a geometric count of mean 12.5, to make a mean of 12.
    surge = np.where(values, 12 / 12.5 * stats.geom.pmf(values, 1 / 12.5), 0.5 / 12.5)
    chances = 0.9 * stats.nbinom.pmf(values, 1.5, 1 / 3) + 0.1 * surge
    count = Count(*one(3, 2, 0.1))
    for level in (-1, 0, 4, 30):
        assert count.above(*one(level))[0] == pytest.approx(chances[values > level].sum())
        assert count.beyond(*one(level))[0] == pytest.approx(chances @ np.maximum(values - level, 0))


def by_hand(days, units, lead_time, point, top, start):
    shelf, position, coming, short = top, top, [], 0
    for day, asked in zip(days, units, strict=True):
        shelf += sum(size for due, size in coming if due <= day)
        coming = [(due, size) for due, size in coming if due > day]
        short += (asked - min(max(shelf, 0), asked)) * (day >= start)
        shelf, position = shelf - asked, position - asked
        if position <= point:
            coming.append((day + lead_time, top - position))
            position = top
    return short


def test_the_replay_matches_a_store_kept_by_hand():
    random = np.random.default_rng(1)
    item, day = np.nonzero(random.random((60, 200)) < random.random((60, 1)) / 4)
    history = History(60, 200, item, day * 1.0, random.integers(1, 9, len(item)) * 1.0)
    lead_time, point = random.choice([0.0, 1, 7, 30, 900], 60), random.integers(-1, 12, 60) * 1.0
    top = point + random.choice([1, 1, 4, 15], 60)
    expected = [
        by_hand(day[item == at], history.units[item == at], lead_time[at], point[at], top[at], 50) for at in range(60)
    ]
    assert units_short(history, lead_time, Levels(point, top), 50).tolist() == expected


@pytest.mark.parametrize(("lead_time", "point", "top"), [(0, 3, 4), (0, 2, 12), (30, 14, 15), (30, 8, 25)])
def test_the_fill_rate_of_lumps_matches_a_long_replay(lead_time, point, top):
    random = np.random.default_rng(2)
    day = np.cumsum(random.exponential(20, 8000))
    history = History(1, day[-1] + 1, np.zeros(len(day), int), day, random.geometric(1 / 5, len(day)) * 1.0)
    levels, lead_time = Levels(*one(point, top)), np.array([lead_time], float)
    replayed = 1 - units_short(history, lead_time, levels, 0)[0] / history.units.sum()
    assert Forecast(*one(1 / 20, 0, 5, 0, 1)).demand(lead_time).fill_rate(levels)[0] == pytest.approx(
        replayed, abs=0.02
    )


def test_no_choice_of_levels_beats_a_step_of_the_ladder():
    yearly, price, ones = np.array([40.0, 3, 0.6, 9]), np.array([7.0, 90, 400, 55]), np.ones(4)
    demand = exact(yearly).demand(np.array([60.0, 30, 200, 0]))
    ladder = ladder_of(demand, price, ones, 0 * ones, np.inf * ones)
    tops = np.array(list(product(range(22), range(6), range(5), range(3))))
    filled = stats.poisson.cdf(tops - 1, demand.ahead.mean) @ yearly
    for step in range(1, 14):
        rungs = ladder.after(step)
        assert (rungs @ price, demand.fill_rate(levels_at(rungs, ones)) @ yearly) == pytest.approx(
            (ladder.money[step], ladder.filled[step])
        )
        assert filled[tops @ price <= ladder.money[step] + 1e-9].max() == pytest.approx(ladder.filled[step])
    for share in np.linspace(0.5, 0.99, 30):
        rungs = ladder.rungs_adding(share * yearly.sum())
        assert demand.fill_rate(levels_at(rungs, ones)) @ yearly >= share * yearly.sum()
        assert rungs @ price <= 1.3 * (tops @ price)[filled >= share * yearly.sum()].min()


def test_a_return_cancels_the_latest_issues_and_never_makes_demand_negative():
    item, day, units = np.array([[0, 0, 0, 0, 0, 1, 1], [1, 2, 3, 4, 4, 1, 9], [5, 2, -3, 1, 1, -4, 2]])
    history = history_of(2, item, day * 1.0, units * 1.0, 0, 99)
    assert (history.item.tolist(), history.day.tolist(), history.units.tolist()) == ([0, 0, 1], [1, 4, 9], [4, 2, 2])


def test_monthly_totals_keep_their_units_and_only_a_busy_item_s_are_split():
    months = (np.datetime64("2020-01") + np.arange(24)).astype("datetime64[D]").astype(float)
    item, day, units = np.r_[[0] * 24, 1], np.r_[months, months[5]], np.r_[[10.0] * 24, 50]
    history = history_of(2, item, day, units, months[0], months[-1])
    assert (history.length, history.total(history.units).tolist()) == (24 * MONTH, [240, 50])
    assert np.bincount(history.item).tolist() == [240, 1]


def monthly_study(past, price, lead, **keys):
    item, month = np.nonzero(past)
    dates = (np.datetime64("2015-01") + month).astype("datetime64[s]")
    movements = pd.DataFrame({"item": item.astype(str), "date": dates, "quantity": past[item, month]})
    items = pd.DataFrame({"item": np.arange(len(past)).astype(str), "price": price, "lead_time": lead * MONTH})
    return {"format": 1, "model": "stores", "items": items, "movements": movements} | keys


def test_the_promise_holds_on_lumpy_drifting_demand_for_half_the_textbook_s_money():
    demand, price, lead = lumpy(11, items=1200, months=72)
    table = solve(monthly_study(demand[:, :60], price, lead, back_test=False)).table
    point, top = (table[name].to_numpy(float) for name in ("reorder_point", "up_to"))
    fill, money, _, textbook = against_the_textbook(demand[:, :60], demand[:, 60:], price, lead, point, top)
    assert textbook < 0.9 < 0.925 < fill < 0.985
    assert money < 0.5


def test_the_back_test_cannot_see_the_year_that_it_replays():
    demand, price, lead = lumpy(3, items=60, months=48)
    demand[0, [0, 35, 47]] = 1
    usual, surged = (solve(monthly_study(demand * np.r_[[1] * 36, [times] * 12], price, lead)) for times in (1, 9))
    assert (surged.back_test.money, surged.back_test.units) == (usual.back_test.money, 9 * demand[:, 36:].sum())
    assert surged.back_test.fill_rate < usual.back_test.fill_rate - 0.1
    assert "hard to foretell" in surged.warnings[0]


def test_a_store_learns_to_forget_where_demand_drifts_and_to_be_cautious_where_it_was_short():
    def lessons(**keys):
        demand, price, lead = lumpy(4, items=300, months=48, **keys)
        item, month = np.nonzero(demand)
        return lessons_of(
            History(300, 48 * MONTH, item, (month + 0.5) * MONTH, demand[item, month] * 1.0), price, lead * MONTH
        )

    steady, drifting, wild = (
        lessons(drift=0, dying=1e-6, spread=0.2),
        lessons(drift=0.25, dying=0.02),
        lessons(spread=1.6),
    )
    assert drifting.habits.memory < YEAR < steady.habits.memory
    assert wild.caution > steady.caution + 0.3
