import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.models.redundancy.systems import PAPER, rows, study
from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved
from wearout.core.models.redundancy import MODEL
from wearout.core.solving import example, parse_study, solve, summarise

TWO_KINDS = [
    {"subsystem": "Pump", "option": "cheap", "reliability": 0.9, "cost": 1, "weight": 9},
    {"subsystem": "Pump", "option": "light", "reliability": 0.9, "cost": 9, "weight": 1},
]


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (study(rows([0.9, 75], cost=[1, 1]), {"cost": 9}), "row 2, reliability: must be a fraction"),
        (study(rows([0], cost=[1]), {"cost": 9}), "row 1, reliability"),
        (study(PAPER, {"volume": 9}), "limits.volume: the components have no column"),
        (study(PAPER), "limits: set a limit"),
        (study(rows([0.9, 0.8], cost=[1, 0]), {"cost": 9}), "row 2, cost: must be above 0, unless the units"),
        (study(rows([0.9, 0.8], cost=[1, None]), {"cost": 9}), "row 2, cost: must be filled in"),
        (study(rows([0.9], weight=[-1]), {"weight": 9}), "row 1, weight: must be at least 0"),
        (study(PAPER + PAPER[:1], {"cost": 9}), "row 6, subsystem"),
        (study(PAPER, {"cost": 9000}, limits_cover="all"), "limits.cost: 9,000 is too little .* at least 10,580"),
        (study(TWO_KINDS, {"cost": 5, "weight": 8}, limits_cover="all"), "together .* cost 1 and weight 9 are enough"),
        (study(PAPER, target=0.99, max_units=2), "target: 0.99 cannot be reached .* best possible is 0.68077"),
        (study(rows([0.9] * 1001, cost=[1] * 1001), {"cost": 9}), "limit of 1,000"),
        (
            study(rows([0.9], **{f"r{place}": [1] for place in range(11)}), {f"r{place}": 9 for place in range(11)}),
            "limit of 10",
        ),
        (study(rows([0.001], cost=[1]), {"cost": 1e6}), "S1 would take 2,000 units"),
    ],
)
def test_bad_input_is_named(bad, words):
    with pytest.raises(InputError, match=words):
        solve(bad)


def summary_of(data):
    parsed = parse_study(data)
    return summarise(parsed, solve(parsed))


def test_reliability_is_never_shown_rounded_to_one():
    # Two units leave (1e-6)² = 1e-12 in each of two subsystems.
    summary = summary_of(study(rows([0.999999] * 2, cost=[1, 1]), {"cost": 2}))
    assert [figure.text for figure in summary.figures[:2]] == ["11 nines", "1 in 500,000,000,000"]
    assert summary.charts["curve"].y.log


def test_nor_is_one_very_reliable_subsystem_among_weak_ones():
    table = summary_of(study(rows([0.9999999, 0.5], cost=[9, 1]), {"cost": 1})).tables["purchases"]
    assert table.columns["Chance of failure after"] == pytest.approx([1e-7, 0.25])


def test_a_shortfall_of_marginal_analysis_is_said():
    assert "falls short of the optimum: 0.85670 against 0.87028" in summary_of(study(PAPER, {"cost": 19_000})).method


@pytest.mark.parametrize("name", ["redundancy", "redundancy-fyffe"])
def test_examples_round_trip_and_every_lever_moves_the_answer(name):
    start = MODEL.deciding(example(name))
    assert parse_study(start.to_dict()) == parse_study(start.to_draft()) == start
    baseline = solve(start)
    cost = MODEL.outcome(start, baseline).cost
    assert MODEL.keep(start, baseline, baseline) == pytest.approx(cost)
    for lever in MODEL.levers(start):
        worse = moved(start, {lever: 1.5 if lever.multiply else 0.8 * start.limits[lever.path.partition(".")[2]]})
        assert MODEL.outcome(worse, solve(worse)).cost > cost


def test_keeping_the_baselines_spares():
    start = MODEL.deciding(example("redundancy"))
    baseline, (budget, _, failure) = solve(start), MODEL.levers(start)
    tighter, frailer = moved(start, {budget: 20_000}), moved(start, {failure: 2})
    assert MODEL.keep(tighter, solve(tighter), baseline) is None
    works = (1 - 0.5**3) * (1 - 0.74**4) * (1 - 0.38**3) * (1 - 0.46**3) * (1 - 0.56**4)
    assert MODEL.keep(frailer, solve(frailer), baseline) == pytest.approx(1 - works)


def test_with_a_target_the_cost_is_money():
    start = parse_study(study(PAPER, target=0.9418, brief=True))
    baseline, (allowed, price, _) = solve(start), MODEL.levers(start)
    dearer, stricter = moved(start, {price: 2}), moved(start, {allowed: 0.5})
    assert MODEL.outcome(dearer, solve(dearer)).cost == MODEL.keep(dearer, solve(dearer), baseline) == 49_000
    assert MODEL.keep(stricter, solve(stricter), baseline) is None


def test_a_limit_with_a_dot_in_its_name_can_be_moved():
    start = parse_study(study(rows([0.9], **{"wt.": [2]}), {"wt.": 4}))
    assert solve(moved(start, {MODEL.levers(start)[0]: 2})).exact.units == (5,)


AMOUNTS = st.sampled_from([0, 1e-12, 0.1, 1, 7, 1e6, 1e18])
ROWS = st.fixed_dictionaries(
    {
        "subsystem": st.sampled_from(["A", "B", "C"]),
        "option": st.sampled_from(["x", "y"]),
        "reliability": st.sampled_from([1e-12, 0.3, 0.9, 1 - 1e-15, 1]),
        "cost": AMOUNTS,
        "weight": AMOUNTS,
    }
)
KEYS = {
    "limits_cover": st.just("all"),
    "mixing": st.just(True),
    "max_units": st.integers(1, 5),
    "target": st.sampled_from([1e-9, 0.9, 1 - 1e-15]),
}


@given(
    st.lists(ROWS, min_size=1, max_size=4, unique_by=lambda row: (row["subsystem"], row["option"])),
    st.fixed_dictionaries({"cost": AMOUNTS}, optional={"weight": AMOUNTS}),
    st.fixed_dictionaries({}, optional=KEYS),
)
def test_odd_input_is_answered_or_refused(table, limits, keys):
    try:
        parsed = parse_study(study(table, limits, **keys))
        result = solve(parsed)
    except InputError:
        return
    assert "nan" not in ("".join(summarise(parsed, result).answer) + json.dumps(result.to_dict())).lower()
    assert all(result.exact.used[name] <= limit * (1 + 1e-11) for name, limit in limits.items())
