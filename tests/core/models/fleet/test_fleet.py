import math

import pytest
from hypothesis import example as always
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import linregress, t

from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved, value_of
from wearout.core.models.fleet import MODEL
from wearout.core.models.fleet.repairs import judge_repair
from wearout.core.solving import example, parse_study, solve, summarise

FLEET = example("fleet-replacement")
MONEY = {"price": 120_000, "retained": 0.75, "inflation": 0.03, "discount_rate": 0.1, "tax_rate": 0.25}
LINES = {"maintenance": {"intercept": 2000, "slope": 1800}, "down_hours": {"intercept": 20, "slope": 0.012}}


def study(**keys):
    return parse_study({"format": 1, "model": "fleet-replacement", "down_hour_cost": 90} | MONEY | LINES | keys)


def words(parsed):
    result = solve(parsed)
    return " ".join(["".join(summarise(parsed, result).answer), *result.warnings])


def record(vehicle, age, cost, **more):
    return {"vehicle": vehicle, "age": age, "cost": cost, "down_hours": 20 + 0.012 * cost} | more


def cash_flows(truck, sell_at, age=0, first_cost=None):
    """The present cost, period by period, of holding a vehicle from `age` to `sell_at`, giving up its value now."""
    parts, hours = truck.periods_per_year, truck.down_hours
    kept, rise, rate = (x ** (1 / parts) for x in (truck.retained, 1 + truck.inflation, 1 + truck.discount_rate))
    total = book = truck.price * (kept / rise) ** age
    for step, period in enumerate(range(age + 1, sell_at + 1), 1):
        invoices = (truck.maintenance.intercept + truck.maintenance.slope * ((period - 0.5) / parts + 0.5)) / parts
        running = invoices + truck.down_hour_cost * (hours.intercept / parts + hours.slope * invoices)
        paid = (first_cost if step == 1 and first_cost is not None else running) * rise**step
        total += (paid - truck.tax_rate * (paid + book * (1 - kept))) / rate**step
        book *= kept
    return total - book / rate ** (sell_at - age)


def growth(truck):
    return ((1 + truck.inflation) / (1 + truck.discount_rate)) ** (1 / truck.periods_per_year)


def best_chain(truck):
    lives = range(1, 40 * truck.periods_per_year)
    return min((cash_flows(truck, life) / (1 - growth(truck) ** life), life) for life in lives)


TRUCKS = st.fixed_dictionaries(
    {
        "price": st.floats(3e4, 2e5),
        "retained": st.floats(0, 0.95),
        "inflation": st.floats(-0.02, 0.05),
        "discount_rate": st.floats(0.06, 0.2),
        "tax_rate": st.floats(0, 0.5),
        "periods_per_year": st.sampled_from([1, 3]),
    }
)


@given(TRUCKS)
def test_the_best_age_and_its_cost_are_those_of_the_cash_flows(keys):
    truck = study(**keys, brief=True)
    result, (cost, life) = solve(truck), best_chain(truck)
    assert result.net_present_cost == pytest.approx(cost)
    assert result.optimal_age == life / truck.periods_per_year
    assert result.annual_cost == pytest.approx(cost * (1 - growth(truck)) * truck.periods_per_year)


@given(TRUCKS, st.sampled_from([None, 0.9, 1.3]))
def test_at_a_repair_limit_keeping_and_replacing_cost_the_same(keys, challenger):
    price = keys["price"] * (challenger or 1)
    truck = study(**keys, brief=True, challenger=challenger and {"price": price})
    result, (replacing, _) = solve(truck), best_chain(study(**keys | {"price": price}))
    for period, row in enumerate(result.repair_limits, 1):
        sell_at = max(period, round(result.optimal_age * truck.periods_per_year))
        keeping = cash_flows(truck, sell_at, period - 1, row.limit) + replacing * growth(truck) ** (
            sell_at - period + 1
        )
        assert keeping == pytest.approx(replacing)
        hours = 20 / truck.periods_per_year + 0.012 * row.invoice_limit
        assert row.invoice_limit + 90 * hours == pytest.approx(row.limit)


@pytest.mark.parametrize("inflation", [0.1, 0.25])
def test_inflation_at_or_above_the_discount_rate_is_answered_and_explained(inflation):
    truck = study(inflation=inflation)
    level = {
        life: cash_flows(truck, life) / sum(growth(truck) ** year for year in range(life)) for life in range(1, 30)
    }
    result = solve(truck)
    assert (result.optimal_age, result.net_present_cost) == (min(level, key=level.get), None)
    assert result.annual_cost == pytest.approx(min(level.values()))
    assert result.repair_limits[0].invoice_limit == pytest.approx(3800)
    assert "no finite present cost" in words(truck)


@pytest.mark.parametrize("inflation", [0.03, 0.1, 0.9])
@pytest.mark.parametrize("slope", [0, -100])
def test_a_cost_that_does_not_rise_gives_no_edge_of_the_search(slope, inflation):
    truck = study(maintenance={"intercept": 5000, "slope": slope}, inflation=inflation)
    result = solve(truck)
    assert result.optimal_age is None
    assert result.repair_limits[0].invoice_limit == pytest.approx(5000 + slope)
    assert "no best age" in words(truck)


@pytest.mark.parametrize(("price", "advice"), [(160_000, "Stay with the present model"), (100_000, "Change to the")])
def test_a_challenger_takes_over_at_the_dip(price, advice):
    truck, (successor, _) = study(challenger={"price": price}), best_chain(study(price=price))
    costs = [cash_flows(truck, life) + successor * growth(truck) ** life for life in range(1, 30)]
    (dip,) = [life for life in range(2, 28) if costs[life - 2] > costs[life - 1] < costs[life]]
    result = solve(truck)
    assert (result.optimal_age, result.net_present_cost) == (dip, pytest.approx(costs[dip - 1]))
    assert advice in words(truck)
    assert ("at once is cheaper still" in words(truck)) == (costs[0] < costs[dip - 1])


def test_with_no_dip_the_challenger_takes_over_at_once():
    truck = study(challenger={"price": 60_000, "maintenance": {"intercept": 500, "slope": 500}})
    assert solve(truck).optimal_age == 1
    assert "as soon as possible" in words(truck)


def test_a_challenger_that_differs_in_nothing_changes_nothing():
    same, alone = solve(study(challenger={})), solve(study())
    assert (same.optimal_age, same.net_present_cost) == (alone.optimal_age, pytest.approx(alone.net_present_cost))


def test_the_lines_are_those_of_scipy():
    result, records = solve(FLEET), FLEET.records
    for line, across, up in ((result.maintenance, "age", "cost"), (result.down_hours, "cost", "down_hours")):
        wanted = linregress(records.numbers(across), records.numbers(up))
        assert (line.intercept, line.slope, line.r_squared) == pytest.approx(
            (wanted.intercept, wanted.slope, wanted.rvalue**2)
        )
        assert line.slope_interval == pytest.approx(t.interval(0.95, len(records) - 2, wanted.slope, wanted.stderr))


def test_records_in_which_age_explains_little_bring_a_warning():
    records = [record(f"T{n}", age, 1000 + 9000 * (n % 2) + 300 * age) for n in range(6) for age in (1, 2, 3)]
    assert "Age explains only" in words(study(records=records, maintenance=None, down_hours=None))


def test_verdicts_and_the_years_in_which_vehicles_fall_due():
    # The best age is 8, invoice limits run from 11,800 at age 2 to 18,300 at 10, and a year adds 1,800.
    records = [
        record("new", 1, 50_000),
        record("young", 3, 20_000, distance=1000),
        record("young", 2, 1000),
        record("worn", 6, 30_000),
        record("sound", 6, 12_000),
        record("of age", 8, 16_500),
        record("old and cheap", 9, 9000),
        record("gone", 7, 90_000, sold=True),
    ]
    result = solve(study(records=records))
    assert [(row.vehicle, row.over_limit, row.verdict, row.due_in) for row in result.vehicles] == [
        ("worn", True, "replace", 0),
        ("of age", False, "replace", 0),
        ("young", True, "lighter duty", 5),
        ("sound", False, "keep", 2),
        ("old and cheap", False, "keep", 1),
        ("new", False, "keep", 7),
    ]
    young = result.vehicles[2]
    assert (young.mean_cost, young.cost_per_distance) == pytest.approx(((43_400 + 3880) / 2, 43.4))
    assert [row.vehicles for row in result.due] == [2, 1, 1, 0, 0, 1]
    assert result.due[0].net == pytest.approx(120_000 * (2 - (0.75 / 1.03) ** 6 - (0.75 / 1.03) ** 8))


def test_a_short_lived_successor_falls_due_again():
    result = solve(study(price=6000, records=[record("T", 2, 5600)]))
    assert result.optimal_age == 1
    assert [row.vehicles for row in result.due] == [1] * 6


def test_a_repair_is_worth_it_up_to_the_limit_less_what_was_spent():
    result = solve(study())
    limit = result.repair_limits[4].invoice_limit
    assert judge_repair(result, 5, limit - 3001, 3000).is_worth_it
    assert judge_repair(result, 5, limit - 2000, 3000).margin == pytest.approx(-1000)
    assert judge_repair(result, 1, 6000).is_worth_it
    with pytest.raises(InputError, match="age"):
        judge_repair(result, 0, 100)


FITTED = {"maintenance": None, "down_hours": None}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tax_rate": 25}, "tax_rate: .* 0.25 for 25 %"),
        ({"retained": 1.2}, "retained: must be at most 1"),
        ({"down_hours": None}, "down_hours: give this line"),
        ({"down_hours": {"intercept": 9, "slope": -1}}, "down_hours: its slope"),
        (FITTED | {"records": [record("A", 3, 5), record("B", 3, 9)]}, "every row has age 3"),
        (
            {"records": [record("A", 1, 5), record("B", 1, 5), record("A", 1, 9)]},
            'row 3: vehicle "A" at age 1 .* row 1',
        ),
        ({"records": [record("A", 0, 5)]}, "row 1, age: must be at least 1"),
        ({"records": [record("A", 2021, 5)]}, "row 1, age: must be the vehicle's age"),
        ({"challenger": {"tax_rate": 0.1}}, "challenger.tax_rate"),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        solve(study(**keys))


@pytest.mark.parametrize("start", [FLEET, study(challenger={"price": 130_000}, periods_per_year=3)])
def test_studies_round_trip_and_levers_move_the_same_way_with_or_without_records(start):
    assert parse_study(start.to_dict()) == parse_study(start.to_draft()) == start
    baseline = solve(start)
    for lever in MODEL.levers(start):
        setting = {lever: 1.1 * value_of(start, lever)}
        whole, quick = moved(start, setting), moved(MODEL.deciding(start), setting)
        cost = MODEL.outcome(quick, solve(quick)).cost
        assert solve(whole).annual_cost == pytest.approx(cost)
        assert cost != pytest.approx(baseline.annual_cost)


def test_keeping_the_baselines_age_in_a_scenario():
    scenario = study(price=40_000)
    kept = cash_flows(scenario, 8) / sum(growth(scenario) ** year for year in range(8))
    assert MODEL.keep(scenario, solve(scenario), solve(study())) == pytest.approx(kept)


AMOUNTS = st.sampled_from([0, 1e-300, 1, 5000, 1e18])
LINE = st.fixed_dictionaries(dict.fromkeys(("intercept", "slope"), AMOUNTS | AMOUNTS.map(lambda amount: -amount)))
OWN = {
    "price": AMOUNTS,
    "retained": st.sampled_from([0, 1]),
    "maintenance": LINE | st.none(),
    "down_hours": LINE | st.none(),
}
ROW = {"vehicle": st.sampled_from("AB"), "age": st.sampled_from([1, 2, 100]), "cost": AMOUNTS, "down_hours": AMOUNTS}
KEYS = OWN | {
    "inflation": st.sampled_from([-0.5, 0, 1]),
    "discount_rate": st.sampled_from([0, 1]),
    "tax_rate": st.sampled_from([0, 0.999999]),
    "down_hour_cost": AMOUNTS,
    "periods_per_year": st.just(12),
    "challenger": st.fixed_dictionaries({}, optional=OWN),
    "records": st.lists(
        st.fixed_dictionaries(ROW), min_size=1, max_size=4, unique_by=lambda row: (row["vehicle"], row["age"])
    ),
}


@given(st.fixed_dictionaries({}, optional=KEYS))
@always({"maintenance": None, "records": [record("A", 1, 1e18), record("A", 2, 0)]})
def test_odd_input_is_answered_or_refused(keys):
    try:
        result = solve(parsed := study(**keys))
    except InputError:
        return
    assert "∞" not in words(parsed)
    assert all(math.isfinite(row.invoice_limit) for row in result.repair_limits)
    assert math.isfinite(MODEL.outcome(parsed, result).cost)
