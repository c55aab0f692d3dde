import itertools
import json
import math
import time

import numpy as np
import pytest

from tests.core.models.redundancy.systems import PAPER, fyffe, rows, study
from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved
from wearout.core.models.redundancy import MODEL, exact, programs, solver
from wearout.core.solving import example, parse_study, solve, summarise


def pumps(**keys):
    return [{"subsystem": "Pumps", "cost": 10} | keys]


@pytest.mark.parametrize(
    ("row", "keys", "expected"),
    [
        ({"reliability": 0.9, "needed": 3}, {}, 0.9**4 + 4 * 0.9**3 * 0.1),
        ({"reliability": 0.9, "needed": 2, "installed": 3}, {}, 1 - 0.1**4 - 4 * 0.9 * 0.1**3),
        ({"mtbf": 2000, "standby": True}, {"mission": 1000}, math.exp(-0.5) * 1.5),
        ({"mtbf": 2000, "standby": True, "switch": 0.95, "needed": 2}, {"mission": 500}, math.exp(-0.5) * 1.475),
        ({"reliability": 0.9}, {"common_cause": 0.1}, 0.9**0.1 * (1 - (1 - 0.9**0.9) ** 2)),
    ],
)
def test_one_spare_against_the_closed_form(row, keys, expected):
    assert solve(study(pumps(**row), {"cost": 10}, **keys)).exact.reliability == pytest.approx(expected, rel=1e-12)


def test_a_rare_failure_keeps_its_digits():
    found = solve(study(pumps(mtbf=1e12, needed=2), {"cost": 10}, mission=1))
    assert found.exact.failure == pytest.approx(3e-24, rel=1e-9, abs=0)
    assert "common cause" in found.warnings[0]


def arranged_system(seed):
    random, table = np.random.default_rng(seed), []
    for place in range(3):
        kinds, needed, is_cold = random.integers(1, 3), int(random.integers(1, 4)), random.random() < 0.3
        there = random.integers(-1, kinds)
        for kind in range(kinds):
            table.append(
                {"subsystem": f"S{place}", "option": "AB"[kind], "reliability": round(random.uniform(0.3, 0.97), 2)}
                | {"cost": int(random.integers(2, 9)), "weight": int(random.integers(2, 9)), "needed": needed}
                | {
                    "standby": bool(is_cold),
                    "switch": 0.9,
                    "installed": int(random.integers(1, 5)) * int(kind == there),
                }
            )
    cover = "all" if seed % 3 == 0 else "spares"
    limits = {name: int(random.integers(8, 30)) + 50 * (cover == "all") for name in ["cost", "weight"][: 1 + seed % 2]}
    keys = {"mixing": seed % 5 < 3, "max_units": 6, "common_cause": 0.1 * (seed % 4 == 1), "brief": True}
    return study(table, limits, limits_cover=cover, **keys)


def chance_it_works(units, shared):
    """By listing which units last, or for cold standby by the number of change-overs."""
    first, common = units[0], shared * min(-math.log(unit["reliability"]) for unit in units)
    lasts = [unit["reliability"] * math.exp(common) for unit in units]
    if first["standby"]:
        mean, spares = -first["needed"] * math.log(lasts[0]), len(units) - first["needed"]
        terms = ((mean * first["switch"]) ** used / math.factorial(used) for used in range(spares + 1))
        return math.exp(-common - mean) * sum(terms)
    states = (state for state in itertools.product((0, 1), repeat=len(units)) if sum(state) >= first["needed"])
    chances = (math.prod(r if up else 1 - r for r, up in zip(lasts, state, strict=True)) for state in states)
    return math.exp(-common) * sum(chances)


def every_design(options, given):
    for first in [row for row in options if row["installed"]] or options:
        least = max(first["needed"], first["installed"])
        offered = options if given["mixing"] and not first["standby"] else [first]
        for count in range(given["max_units"] - least + 1):
            for added in itertools.combinations_with_replacement(offered, count):
                units = [first] * least + list(added)
                paid = units if given["limits_cover"] == "all" else added
                use = [sum(row[name] for row in paid) for name in given["limits"]]
                yield [*use, math.log(chance_it_works(units, given["common_cause"]))]


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_and_its_bound_agree_with_brute_force(seed):
    given = arranged_system(seed)
    totals = np.zeros((1, len(given["limits"]) + 1))
    for _, options in itertools.groupby(given["components"], lambda row: row["subsystem"]):
        designs = np.array(list(every_design(list(options), given)))
        totals = (totals[:, None] + designs).reshape(-1, totals.shape[1])
    fitting = totals[(totals[:, :-1] <= list(given["limits"].values())).all(axis=1)]
    if not len(fitting):
        with pytest.raises(InputError, match="too little"):
            solve(given)
        return
    result, best = solve(given), math.exp(fitting[:, -1].max())
    assert result.exact.is_optimal
    assert result.exact.reliability == pytest.approx(best, rel=1e-10)
    assert math.prod(1 - row.failure for row in result.subsystems) == pytest.approx(best, rel=1e-10)
    assert result.marginal.reliability <= best * (1 + 1e-10) <= result.marginal.upper_bound * (1 + 1e-9)
    assert all(result.exact.used[name] <= limit for name, limit in given["limits"].items())
    cheapest = fitting[fitting[:, -1] >= math.log(0.8 * best), 0].min()
    assert solve(given | {"target": 0.8 * best}).exact.used["cost"] == cheapest


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (study(pumps(mtbf=2000), {"cost": 9}), "mission"),
        (study(pumps(mtbf=2), {"cost": 9}, mission=8760), "row 1, mtbf: must be in the unit of the mission"),
        (study(pumps(reliability=0.9, needed=3), {"cost": 9}, max_units=2), "row 1, needed: must be at most 2"),
        (study(pumps(reliability=0.9, needed=3), {"cost": 29}, limits_cover="all"), "at least 30"),
        (study(rows([0.9, None], cost=[1, 1]), {"cost": 9}), "row 2, reliability: must be filled in"),
        (study([*pumps(reliability=0.9, needed=2), *pumps(reliability=0.8, option="B")], {"cost": 9}), "row 2, needed"),
    ],
)
def test_bad_input_is_named(bad, words):
    with pytest.raises(InputError, match=words):
        solve(bad)


def test_a_column_is_a_resource_if_limited_or_plainly_one():
    table = pumps(reliability=0.9, installed=2.5, weight=4, altitude=-3)
    parsed = parse_study(study(table, {"installed": 5}))
    result = solve(parsed)
    assert (result.exact.units, result.exact.used) == ((3,), {"cost": 20, "installed": 5, "weight": 8})
    assert "altitude are not used" in result.warnings[0]
    assert parse_study(parsed.to_dict()) == parse_study(parsed.to_draft()) == parsed


@pytest.mark.parametrize(
    ("columns", "cells", "limits", "before"),
    [
        ("Reliability,Units installed,Units required", "0.9,3,2", {}, 0.972),
        ("Reliability,Voting,Power required (kW)", "0.9,2oo3,40", {}, 0.972),
        ("Reliability,Units installed", "0.9,3", {"Units installed": 0}, 0.9),
        ("MTBF (days),Installed,Type", "100,2,Cold standby", {}, math.exp(-0.5) * 1.5),
        ("MTBF,Duty,Standby", "2400,2,1", {}, math.exp(-1) * 2),
        ("MTBF,Duty,Standby", "2400,2.0,1.0", {}, math.exp(-1) * 2),
        ("MTBF,Installed,Standby", "2400,2,Hot standby", {}, 1 - (1 - math.exp(-0.5)) ** 2),
    ],
)
def test_files_as_plants_head_them(wearout_command, tmp_path, columns, cells, limits, before):
    (tmp_path / "plant.csv").write_text(f"Subsystem,Installed cost,{columns}\nPumps,10,{cells}\n")
    (tmp_path / "study.json").write_text(json.dumps(study("plant.csv", {"cost": 5} | limits, mission=1200)))
    answer = wearout_command("run", tmp_path / "study.json", "--json").answer
    assert answer["reliability_before"] == pytest.approx(before)


def test_the_station_is_drawn_with_what_is_there_and_what_to_add():
    station = example("redundancy-station")
    result = solve(station)
    chart = summarise(station, result).charts["diagram"]
    drawn = {series.name: len(series.x) for series in chart.series}
    assert (drawn["Installed"], drawn["To add"]) == (9, sum(result.exact.units) - 9)
    assert "Cold standby" in drawn
    assert any("2 of 3" in label for label in chart.x.ticks.values())
    for lever in MODEL.levers(station)[2:]:
        worse = moved(station, {lever: 1.5 if lever.multiply else 1.5 * getattr(station, lever.path)})
        assert MODEL.keep(worse, result, result) > result.exact.failure


def test_spares_that_a_common_cause_makes_useless_are_pointed_out():
    result = solve(study(pumps(reliability=0.9), {"cost": 100}, common_cause=0.1))
    assert "30 in cost comes within 1 %" in result.warnings[0]  # 0.09⁴ is the first power under 1 % of 0.0105


def test_the_side_work_ends_by_work_done_and_not_by_the_clock(monkeypatch):
    monkeypatch.setattr(solver, "_SIDE_WORK", 3e5)
    first = solve(fyffe(170))
    assert {row.failure is None for found in first.sensitivity.values() for row in found} == {True, False}
    clock = itertools.count(step=0.2)
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    assert solve(fyffe(170)) == first


@pytest.mark.parametrize("widths", [(), (1,)])
def test_an_integer_program_that_ran_out_of_time_proves_nothing(monkeypatch, widths):
    def out_of_time(*arguments, solver=programs.milp, **options):
        solved = solver(*arguments, **options)
        solved.status, solved.mip_dual_bound = 1, 0.0
        return solved

    monkeypatch.setattr(exact, "_WIDTHS", widths)
    monkeypatch.setattr(programs, "milp", out_of_time)
    found = solve(fyffe(191, mixing=True, brief=True) if widths else study(PAPER, {"cost": 19_000}, brief=True)).exact
    assert not found.is_optimal
    assert found.gap > 0


def test_weak_units_with_a_common_cause_are_bought_past_the_first_table_of_designs():
    table = [*pumps(reliability=0.05), {"subsystem": "Fans", "cost": 7, "reliability": 0.1}]

    def works(reliability, spares):
        return reliability**0.1 * (1 - (1 - reliability**0.9) ** (spares + 1))

    best = max(works(0.05, spares) * works(0.1, (900 - 10 * spares) // 7) for spares in range(91))
    found = solve(study(table, {"cost": 900}, common_cause=0.1, brief=True))
    assert found.exact.reliability == pytest.approx(best, rel=1e-12)
