import math
import re

import pytest

from wearout import InputError, solve
from wearout.core.base.model import Lever
from wearout.core.base.sensitivity import values_around
from wearout.core.base.study import Scenario
from wearout.core.solving import MODELS, example, parse_study, summarise
from wearout.core.what_if import summary as what_if_summary
from wearout.core.what_if.explorer import Explorer


def by_hand(shape, scale, planned, failure, age):
    """Minimal repair of a Weibull life, whose cost rate is a closed form."""
    return (planned + failure * (age / scale) ** shape) / age


@pytest.fixture
def patched():
    life = {"kind": "weibull", "shape": 2, "scale": 100}
    study = {"format": 1, "model": "part-replacement", "life": life, "policy": "minimal-repair", "currency": "€"}
    return Explorer(
        parse_study(
            study
            | {"costs": {"planned": 100, "failure": 400}, "time_unit": "hours", "yearly_use": 250, "like_parts": 4}
        )
    )


def test_the_cost_of_keeping_the_baselines_decision(patched):
    # The best age is 100 · √(planned / failure): 50 hours now, and 25 if failures cost four times as much.
    point = patched.at({"costs.failure": 1600})
    assert point.outcome.amount == pytest.approx(25)
    assert patched.cost_of_keeping(point) == pytest.approx(1000 * by_hand(2, 100, 100, 1600, 50), rel=1e-6)
    assert "".join(what_if_summary.answer(patched, {"costs.failure": 1600}).answer) == (
        "With failure cost at €1,600: change every 25 hours. "
        # Running to failure costs 1,600 / 88.62 an hour, and the best age 8.
        "That saves €10,100 a year against running to failure. "
        "Keeping the baseline's decision (change every 50 hours) would add €2,000 a year."
    )


def test_scenarios_stand_beside_the_baseline(patched):
    columns = what_if_summary.scenarios_table(
        patched, [Scenario(name="Dear", settings={"costs.failure": 1600})]
    ).columns
    assert columns["Cost (€ a year)"] == pytest.approx([4000, 8000])
    assert columns["Against the baseline (€ a year)"] == pytest.approx([0, 4000])
    assert columns["Extra if we keep the baseline's decision (€ a year)"] == pytest.approx([0, 2000], abs=1e-2)


def test_the_tornado_and_the_grid_move_one_and_two_inputs(patched):
    swing = next(swing for swing in patched.tornado() if swing.lever.path == "costs.planned")
    assert swing.values == (75, 125)
    assert [end.cost for end in swing.outcomes] == pytest.approx([4000 * math.sqrt(0.75), 4000 * math.sqrt(1.25)])
    columns, rows, outcomes = patched.grid("costs.planned", "costs.failure")
    assert (columns, rows) == ([50, 75, 100, 125, 150], [200, 300, 400, 500, 600])
    assert outcomes[0][4].amount == pytest.approx(100 * math.sqrt(150 / 200))


def test_the_decision_flips_where_running_to_failure_catches_up():
    # A life of exactly 100 is changed just before it ends, for as long as that is 0.01 % cheaper than a failure.
    study = {"format": 1, "model": "part-replacement", "life": {"kind": "fixed", "value": 100}}
    down, up = Explorer(parse_study(study | {"costs": {"planned": 100, "failure": 400}})).flips("costs.planned")
    assert (down.outcome, up.outcome.decision) == (None, "Run to failure")
    assert up.value == pytest.approx(399.96, abs=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_what_if(model):
    explorer = Explorer(example(model))
    baseline, path = explorer.at({}), next(iter(explorer.levers))
    assert explorer.cost_of_keeping(baseline) == pytest.approx(baseline.outcome.cost, rel=1e-6)
    point = explorer.at({path: 1.5 * explorer.values[path] or 1000})
    assert point.outcome.cost != baseline.outcome.cost
    # A simulation's best policy is found on other runs than it is costed on, so it may lose by a little.
    assert explorer.cost_of_keeping(point) >= point.outcome.cost * (0.98 if explorer.model.slow else 1 - 1e-9)
    money = what_if_summary.answer(explorer, {}).figures[0]
    assert money.unit.endswith("a year") or model == "redundancy"
    assert baseline.outcome.basis
    if not explorer.model.slow:
        assert all(None not in swing.outcomes for swing in explorer.tornado())


def test_what_if_settings_never_change_the_studys_own_answer():
    draft = example("part-replacement").to_draft() | {"what_if": {"settings": {"costs.scrap_count": 6}}}
    assert round(solve(draft).optimal_age) == 329


def test_a_setting_that_names_no_input(patched):
    with pytest.raises(InputError, match=r"costs\.scrap is no input"):
        patched.at({"costs.scrap": 1})


def test_values_around_stay_inside_the_range():
    assert values_around(Lever("", "", maximum=1, per_cent=True), 0.95) == [0.45, 0.55, 0.65, 0.75, 0.85, 0.95]
    assert values_around(Lever("", "", whole=True), 0) == [0, 1, 2, 3, 4, 5]


def test_a_simulated_decision_flips_only_where_keeping_it_clearly_costs_more():
    rope = {"name": "Rope", "life": "exponential, mean 300", "repair": "2", "lead_time": "500", "price": 9000}
    study = {"format": 1, "model": "spares", "horizon": 20_000, "downtime_cost": 100, "holding_rate": 0.2}
    explorer = Explorer(parse_study(study | {"parts": [rope | {"stock": 2, "reorder_point": 1, "quantity": 1}]}))
    for flip in explorer.flips("lead_time_factor"):
        point = explorer.at({"lead_time_factor": flip.value})
        assert explorer.cost_of_keeping(point) > 1.05 * point.outcome.cost


def test_redundancy_scenarios_show_the_money_too():
    # The paper's budget buys 24,500 of spares; 19,000 buys at most that much.
    table = what_if_summary.scenarios_table(
        Explorer(example("redundancy")), [Scenario(name="Cut", settings={"limits.cost": 19_000})]
    )
    assert -24_500 < table.columns["Spent against the baseline (€)"][1] <= 19_000 - 24_500


def part(**changes):
    study = {"format": 1, "model": "part-replacement", "currency": "€", "costs": {"planned": 100, "failure": 400}}
    return parse_study(study | {"life": {"kind": "weibull", "shape": 2, "scale": 28_142}} | changes)


@pytest.mark.parametrize(
    ("changes", "unit", "times", "basis"),
    [
        ({"time_unit": "days"}, "€ a year", 365.25, "one part running day and night"),
        ({"time_unit": "cycles", "like_parts": 3}, "€ a cycle", 1, "Give its use in a year"),
        (
            {"time_unit": "cycles", "like_parts": 3, "yearly_use": 500},
            "€ a year",
            1500,
            "3 parts, each used 500 cycles",
        ),
    ],
)
def test_money_is_a_years_only_where_the_use_is_known(changes, unit, times, basis):
    outcome = Explorer(part(policy="minimal-repair", current_age=7_000, **changes)).at({}).outcome
    best, today = (by_hand(2, 28_142, 100, 400, age) for age in (14_071, 7_000))
    assert (outcome.cost_unit, outcome.cost) == (unit, pytest.approx(times * best))
    assert (outcome.saving.against, outcome.saving.amount) == ("today's age", pytest.approx(times * (today - best)))
    assert basis in outcome.basis


def test_the_page_and_what_if_round_an_age_and_its_interval_alike():
    study = part(policy="minimal-repair", time_unit="hours")
    for summary in (summarise(study, solve(study)), what_if_summary.answer(Explorer(study), {})):
        assert "every 14,100 hours" in "".join(summary.answer)
        assert "14,100 hours" in [figure.text for figure in summary.figures]
    study = example("part-replacement")
    summary = summarise(study, solve(study))
    low, high = re.search(r"between (\S+) and (\S+)", "".join(summary.answer)).groups()
    assert summary.figures[0].note == f"90 % sure: {low} to {high}"


def test_the_savings_interval_agrees_with_the_chance_of_saving():
    # The lower end of an interval is above zero just when the chance of saving is above all but its lower tail.
    draft = example("part-replacement").to_draft() | {"current_age": 360}
    chance = solve(draft).chance_beats_current_age
    for margin in (-0.03, 0.03):
        saving = Explorer(parse_study(draft | {"confidence": 2 * (chance + margin) - 1})).at({}).outcome.saving
        assert (saving.interval[0] > 0) == (margin < 0)


def test_the_flip_starts_where_the_sliders_stand():
    explorer = Explorer(part(life={"kind": "fixed", "value": 100}))
    sentence = "".join(
        what_if_summary.flip_sentence(explorer, "costs.planned", {"costs.planned": 150, "costs.failure": 800})
    )
    assert "now: €150." in sentence
    assert "rises to about €799.90, the decision flips" in sentence


def test_a_logs_cost_is_that_of_an_average_year():
    orders = [
        {"date": date, "text": "replace seal", "cost": 300} for date in ("2020-01-01", "2022-06-01", "2024-01-01")
    ]
    study = parse_study({"format": 1, "model": "work-orders", "currency": "€", "orders": orders})
    outcome = Explorer(study).at({}).outcome
    assert (outcome.cost, outcome.cost_unit) == (pytest.approx(900 / 4), "€ a year")


def test_the_tornados_labels_have_units():
    explorer = Explorer(example("part-replacement"))
    names = what_if_summary.tornado_charts(explorer, explorer.tornado())["cost"].series[0].x
    assert {"Cycle time: 15 to 25 minutes", "Part price: €70.50 to €117.50"} <= set(names)


def test_a_study_with_no_costs_has_an_answer_and_no_sliders():
    explorer = Explorer(example("trend").model_copy(update={"overhaul_cost": None, "repair_cost": None}))
    assert not explorer.can_explore
    assert "slider" not in "".join(what_if_summary.answer(explorer, {}).answer)
