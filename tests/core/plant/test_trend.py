import math

import numpy as np
import pytest
from scipy import optimize

from wearout import InputError
from wearout.core.solving import solve

# Three systems, each watched for 200 hours (Crow, 1974).
CROW = {
    "S1": [4.3, 4.4, 10.2, 23.5, 23.8, 26.4, 74.0, 77.1, 92.1, 197.2],
    "S2": [0.1, 5.6, 18.6, 19.5, 24.2, 26.7, 45.1, 45.8, 75.7, 79.7, 98.6, 120.1, 161.8, 180.6, 190.8],
    "S3": [8.4, 32.5, 44.7, 48.4, 50.6, 73.6, 98.7, 112.2, 129.8, 136.0, 195.8],
}


def trend(ages, ends, starts=(), cost=None, **keys):
    rows = [{"machine": name, "age": float(age), "cost": cost} for name, own in ages.items() for age in own]
    for event, marks in (("end", ends), ("start", starts)):
        rows += [{"machine": name, "age": float(age), "event": event} for name, age in dict(marks).items()]
    return solve({"format": 1, "model": "trend", "events": rows} | keys)


def test_crows_three_systems(wearout_command, tmp_path):
    lines = [f"{name};{age};Failure" for name, ages in CROW.items() for age in ages] + [
        f"{name};200;End" for name in CROW
    ]
    (file := tmp_path / "systems.csv").write_text("\n".join(["System;Hours;Event", *lines]).replace(".", ","))
    answer = wearout_command("trend", file, "--json").answer
    assert [round(answer[key], 3) for key in ("shape", "rate", "mtbf")] == [0.615, 0.461, 16.667]
    assert answer["laplace"] == pytest.approx((sum(map(sum, CROW.values())) - 3600) / math.sqrt(36 * 200**2 / 12))
    assert (answer["trend"], answer["time_unit"], answer["mean_cumulative"][-1]["count"]) == (
        "improving",
        "hours",
        pytest.approx(12),
    )


def random_fleet(seed, shape, machines=15):
    random = np.random.default_rng(seed)
    starts, ends = random.uniform(0, 3, machines), random.uniform(6, 10, machines)
    ages = {
        f"M{at}": random.uniform(start**shape, end**shape, random.poisson(6 * (end**shape - start**shape) / 8**shape))
        ** (1 / shape)
        for at, (start, end) in enumerate(zip(starts, ends, strict=True))
    }
    return ages, dict(zip(ages, ends, strict=True)), dict(zip(ages, starts, strict=True))


def test_unequal_watches_against_brute_force():
    ages, ends, starts = random_fleet(1, 2)
    result, every = trend(ages, ends, starts, cost=7.0, overhaul_cost=30), np.concatenate(list(ages.values()))

    def unlikeliness(point):
        rate, shape = np.exp(point)
        expected = rate * sum(ends[name] ** shape - starts[name] ** shape for name in ages)
        return expected - np.log(rate * shape * every ** (shape - 1)).sum()

    best = np.exp(optimize.minimize(unlikeliness, [0, 0], method="Nelder-Mead", tol=1e-10).x)
    assert [result.rate, result.shape] == pytest.approx(best, rel=1e-5)
    cheapest = optimize.minimize_scalar(lambda age: (30 + 7 * best[0] * age ** best[1]) / age, bounds=(1, 50))
    assert [result.overhaul_age, result.cost_rate] == pytest.approx([cheapest.x, cheapest.fun], rel=1e-4)

    steps = np.sort(every)
    watched = np.array([(starts[name] <= steps) & (steps <= ends[name]) for name in ages])
    own = np.array([np.isin(steps, ages[name]) for name in ages])
    count, misses = np.cumsum(1 / watched.sum(axis=0)), watched / watched.sum(axis=0) * (own - 1 / watched.sum(axis=0))
    error = np.sqrt((misses.cumsum(axis=1) ** 2).sum(axis=0))
    assert [row.count for row in result.mean_cumulative] == pytest.approx(count)
    assert [row.cost for row in result.mean_cumulative] == pytest.approx(7 * count)
    assert [row.count_interval[1] for row in result.mean_cumulative] == pytest.approx(
        count * np.exp(1.6448536 * error / count)
    )


def test_the_bounds_hold_and_steady_machines_are_seldom_said_to_change():
    results = [trend(*random_fleet(seed, 1, 6)) for seed in range(200)]
    # The standard errors of 0.9 and 0.05 among 200 are 0.021 and 0.015.
    assert 0.86 < np.mean([row.shape_interval[0] < 1 < row.shape_interval[1] for row in results]) < 0.98
    assert np.mean([row.trend != "none" for row in results]) < 0.08


def test_the_interval_holds_the_true_overhaul_age():
    ends = [
        trend(*random_fleet(seed, 2, 10), overhaul_cost=6, repair_cost=1).overhaul_age_interval for seed in range(100)
    ]
    # Six failures are expected by the age of 8, so that is the best age. The standard error is 0.03.
    assert 0.82 < np.mean([low < 8 < high for low, high in ends]) < 0.98


def test_with_no_end_row_the_last_failure_ends_the_watch():
    result = trend({"A": [10, 30, 40]}, {})
    assert result.shape == pytest.approx(3 / math.log(40 / 10 * 40 / 30))
    assert result.laplace == 0
    assert "no End row" in result.warnings[0]
    for ages in ([5], [5, 5]):
        with pytest.raises(InputError):
            trend({"A": ages}, {})


def test_a_log_gives_ages_in_days_and_its_planned_work_is_no_failure(wearout_command, tmp_path):
    rows = ["01-13,PM,1", "02-12,Breakdown,10", "03-13,Breakdown,30", "04-22,PM,1"]
    (file := tmp_path / "log.csv").write_text(
        "Asset,Date,Work type,Cost\n" + "".join(f"A,2024-{row}\n" for row in rows)
    )
    answer = wearout_command("trend", file, "--json").answer
    assert [(row["age"], row["cost"]) for row in answer["mean_cumulative"]] == [(30, 10), (60, 40)]
    assert (answer["mtbf"], answer["repair_cost"]) == (50, 20)
    assert any("new then" in warning for warning in answer["warnings"])
