"""Parts in several places, a plant that is already running, and parts sent from other pages."""

import math

import pytest

from tests.core.models.spares.plants import SEAL, exponential, fixed, solved
from wearout import solve
from wearout.core.life.distributions import Exponential
from wearout.core.models.hand_over import SentPart, spares_draft

LINER = {"name": "Liner", "life": {"kind": "weibull", "shape": 6, "scale": 5000}, "repair": fixed(0)}


@pytest.mark.parametrize(
    ("changes", "mean_stay", "failing"),
    [
        ({}, 5000 * math.gamma(7 / 6), 1),
        ({"life": fixed(30_000)}, 30_000, 1),
        ({"life": {"kind": "lognormal", "mu": 7, "sigma": 1.2}}, math.exp(7 + 0.72), 1),
        ({"life": exponential(5000), "replace_at": 4000}, 5000 * (1 - math.exp(-0.8)), 1 - math.exp(-0.8)),
    ],
)
def test_a_running_plant_renews_at_its_long_run_rate_from_the_first_hour(changes, mean_stay, failing):
    (part,) = solved(LINER | changes, start="running", runs=200_000).parts
    assert part.failures == pytest.approx(failing * 2000 / mean_stay, rel=0.025)
    assert part.planned_changes == pytest.approx((1 - failing) * 2000 / mean_stay, rel=0.025)


def test_three_places_share_a_shelf_as_one_part_with_a_third_of_the_life():
    one, three = (solved(LINER, SEAL | keys, horizon=1e6) for keys in ({}, {"life": exponential(900), "places": 3}))
    assert three.actual.availability == pytest.approx(one.actual.availability, abs=0.003)
    assert three.parts[1].failures == pytest.approx(one.parts[1].failures, rel=0.01)


def test_places_that_fail_together_all_wait_and_all_order():
    rule = {"stock": 1, "reorder_point": 0, "up_to": 1, "open_orders": "many", "lead_time": fixed(50)}
    result = solved(LINER | rule | {"life": fixed(100), "places": 4}, horizon=200)
    assert (result.parts[0].failures, result.parts[0].stockouts, result.actual.hours.waiting) == (4, 3, 50)


def test_sent_parts_are_a_study_of_their_own():
    part = SentPart("Pin", Exponential(kind="exponential", mean=8766), places=2, price=5, lead_time=0, repair=0)
    result = solve(spares_draft("Pump", "€", [part, part], machines=3))
    assert [row.name for row in result.parts] == ["Pin", "Pin (2)"]
    assert result.parts[0].failures == pytest.approx(2 * 3 * 5, rel=0.05)
