import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from wearout.core.base.errors import InputError
from wearout.core.base.sensitivity import moved
from wearout.core.models.economic_life import MODEL
from wearout.core.models.economic_life.newton import AverageCost
from wearout.core.models.economic_life.yearly import lists_of
from wearout.core.solving import example, load_study, parse_study, solve, summarise

PAPER = example("economic-life")
OVERHAUL = {
    "price": 30_000,
    "operating_cost": [2000, 2500, 3000, 3500, 19_000, 2500, 3000, 3800, 5000, 12_000],
    "resale": [19_000, 15_000, 12_000, 9500, 8000, 7000, 6000, 5000, 4000, 3000],
}


def study(**keys):
    return parse_study(PAPER.to_dict() | keys)


def words(parsed):
    result = solve(parsed)
    return " ".join(["".join(summarise(parsed, result).answer), *result.warnings])


def test_akalins_example():
    result = solve(PAPER)
    assert (result.optimal_years, result.still_falling) == (11, False)
    assert result.annual_cost == pytest.approx(2_365_792.75, abs=0.005)
    assert result.continuous.iterates[:4] == pytest.approx([10, 11.0119, 11.1139, 11.1147], abs=5e-5)
    assert summarise(PAPER, result).figures[0].note == "Within 2 % at 10 to 13 years. By Newton: 11 years 42 days"


@given(st.lists(st.tuples(st.floats(0, 1e4), st.floats(-1e3, 2e4)), min_size=1, max_size=12), st.floats(0, 0.5))
def test_the_level_payment_clears_the_cash_flows(years, rate):
    """Borrow the price, pay each year's cost, repay the level amount, sell: nothing is owed."""
    costs, values = map(list, zip(*years, strict=True))
    result = solve(study(price=20_000, operating_cost=costs, resale=values, discount_rate=rate, brief=True))
    for row in result.years:
        debt = 20_000
        for cost in costs[: row.year]:
            debt = debt * (1 + rate) + cost - row.annual_cost
        assert debt == pytest.approx(values[row.year - 1], abs=1e-5)
    assert result.annual_cost == pytest.approx(min(row.annual_cost for row in result.years))


@given(st.lists(st.floats(-100, 100), min_size=1, max_size=8), st.integers(1, 12))
def test_the_closed_form_sums_the_years(terms, years):
    total = 5000 * (1 - 0.7**years) + sum(np.polyval(terms[::-1], year) for year in range(1, years + 1))
    assert AverageCost(5000, 0.7, terms)(float(years))[0] == pytest.approx(total / years, abs=1e-4)


@pytest.mark.parametrize("start", [0.01, 0.2, 3, 40, 500])
def test_newton_ends_at_the_same_point_from_any_start(start):
    def average(n):
        return (1e7 * (1 - 0.6**n) + 1e6 * n + 1e4 * n * (n + 1) * (2 * n + 1) / 6) / n

    found = solve(study(newton_start=start)).continuous
    assert found.iterates[0] == start
    assert found.years == pytest.approx(minimize_scalar(average, bounds=(5, 20)).x, abs=1e-4)


def test_a_linear_cost_and_no_resale_give_the_square_root_rule():
    found = solve(study(price=40_000, operating_cost={"polynomial": [2000, 900]}, resale={"retained": 0})).continuous
    assert found.years == pytest.approx(math.sqrt(2 * 40_000 / 900))


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        (OVERHAUL, "needs formulas"),
        ({"discount_rate": 0.1}, "discounted"),
        ({"operating_cost": {"polynomial": [5]}}, "never stops falling"),
        ({"resale": {"retained": 1}}, "does not fall at first"),
    ],
)
def test_where_newton_does_not_apply_it_says_why(keys, why):
    result = solve(study(**keys))
    assert result.continuous is None
    assert why in result.why_not_continuous


def test_the_lower_of_two_dips_is_found():
    assert solve(study(**OVERHAUL)).annual_cost == pytest.approx((30_000 - 4000 + 44_300) / 9)
    assert "also dips at year 4" in words(study(**OVERHAUL))


def test_a_table_that_ends_too_soon_has_no_optimum():
    short = study(price=50_000, operating_cost=[1000, 1200, 1400], resale=[35_000, 26_000, 20_000])
    assert solve(short).still_falling
    assert "at least 3 years" in words(short)
    assert "no optimum" in words(short)
    assert MODEL.outcome(short, solve(short)).amount is None


@pytest.mark.parametrize("rate", [0, 0.3])
@pytest.mark.parametrize("terms", [[1000], [1000, -5]])
def test_a_cost_that_does_not_rise_gives_no_edge_of_the_search(terms, rate):
    result = solve(study(operating_cost={"polynomial": terms}, discount_rate=rate))
    assert (result.optimal_years, result.annual_cost, result.still_falling) == (None, None, True)


def test_curves_fitted_to_exact_figures_give_back_the_formulas():
    years = range(1, 7)
    lists = {"operating_cost": [1e6 + 1e4 * n**2 for n in years], "resale": [1e7 * 0.6**n for n in years]}
    result = solve(study(**lists, fit_degree=3))
    assert result.fitted.polynomial == pytest.approx([1e6, 0, 1e4, 0], abs=1e-3)
    assert result.fitted.retained == pytest.approx(0.6)
    assert result.continuous.years == pytest.approx(11.1147, abs=1e-4)
    assert "beyond the 6 years given" in result.warnings[0]


def test_a_fitted_curve_that_never_turns_upwards_is_doubted():
    assert "rests on the fitted curves" in words(study(operating_cost=[100, 300, 400, 420], fit_degree=2))


def test_early_and_late_costs_are_the_papers_differences():
    extras = {row.years_late: row.extra for row in solve(PAPER).mistimed}
    assert list(extras) == [-3, -2, -1, 0, 1, 2, 3]
    assert [extras[-1], extras[1]] == pytest.approx(
        [2_378_953.38 - 2_365_792.75, 2_373_186.01 - 2_365_792.75], abs=0.02
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"resale": {"retained": 60}}, "resale.retained: must be at most 1"),
        ({"discount_rate": 12}, "discount_rate: .* 0.12 for 12 %"),
        ({"operating_cost": [1, 2, 3], "resale": [5]}, "resale: it has 1 year, but the operating cost has 3"),
        ({"operating_cost": [1, -2]}, "operating_cost, row 2: must be at least 0"),
        ({"operating_cost": []}, "operating_cost: give from 1"),
        ({"operating_cost": {"polynomal": [1]}}, "Did you mean polynomial"),
        ({"operating_cost": [1, 2], "fit_degree": 2}, "needs at least 3 years"),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        study(**keys)


def test_yearly_rows_are_put_in_order_and_a_gap_is_refused():
    table = pd.DataFrame({"year": [2021, 2020], "resale": [5, 9]})
    assert lists_of(table, ["resale"]) == {"resale": [9, 5]}
    with pytest.raises(InputError, match="row 2, year: must be 2"):
        lists_of(table.assign(year=[1, 3]), ["resale"])


def test_the_lists_may_come_from_a_file(tmp_path):
    (tmp_path / "years.csv").write_text("Year,Running cost,Salvage value\n1,100,700\n2,300,500\n")
    (tmp_path / "study.json").write_text(
        json.dumps(PAPER.to_dict() | dict.fromkeys(("operating_cost", "resale"), "years.csv"))
    )
    loaded = load_study(tmp_path / "study.json")
    assert (loaded.operating_cost, loaded.resale) == ((100, 300), (700, 500))


@pytest.mark.parametrize("start", [PAPER, study(**OVERHAUL), study(**OVERHAUL, fit_degree=1)])
def test_studies_round_trip_and_sensitivity_rows_are_whole_solves(start):
    assert parse_study(start.to_dict()) == parse_study(start.to_draft()) == start
    result = solve(start)
    for lever in MODEL.levers(start):
        row = result.sensitivity[lever.path][-1]
        scenario = moved(MODEL.deciding(start), {lever: row.value})
        assert row.annual_cost == MODEL.outcome(scenario, solve(scenario)).cost != result.annual_cost


def test_keeping_the_baselines_age_in_a_scenario():
    scenario = moved(PAPER, {MODEL.levers(PAPER)[1]: 3})
    kept = (1e7 * (1 - 0.6**11) + 11e6 + 3e4 * 506) / 11
    assert MODEL.keep(scenario, solve(scenario), solve(PAPER)) == pytest.approx(kept)


AMOUNTS = st.sampled_from([0, 1e-300, 1, 5000, 1e18])
SIGNED = AMOUNTS | AMOUNTS.map(lambda amount: -amount)
KEYS = {
    "price": AMOUNTS,
    "operating_cost": st.lists(AMOUNTS, min_size=4, max_size=4)
    | st.fixed_dictionaries({"polynomial": st.lists(SIGNED, min_size=1, max_size=8)}),
    "resale": st.lists(SIGNED, min_size=4, max_size=4)
    | st.sampled_from([{"retained": kept} for kept in (0, 1e-300, 1)]),
    "discount_rate": st.sampled_from([1e-300, 1]),
    "fit_degree": st.integers(1, 3),
}


@given(st.fixed_dictionaries({}, optional=KEYS))
def test_odd_input_is_answered_or_refused(keys):
    try:
        parsed = study(**keys)
    except InputError:
        return
    assert "nan" not in words(parsed).lower().replace("maintenance", "")
    assert all(math.isfinite(row.annual_cost) for row in solve(parsed).years)
