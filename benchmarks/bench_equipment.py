"""Economic life and the fleet against a bare page's redraw, and how the fleet's time grows with its records."""

import numpy as np
import pandas as pd

import wearout
from benchmarks.measuring import duration, report, timed
from benchmarks.redraws import bare_redraw_seconds
from wearout.core.solving import example, summarise


def answer(draft):
    """All that a page does for a moved slider, the sensitivity tables included."""
    study = wearout.load_study(draft)
    result = wearout.solve(study)
    return result, summarise(study, result)


def records(count):
    """Invented vehicles of ten years each, in no order."""
    random = np.random.default_rng(count)
    vehicle, age = np.divmod(random.permutation(count), 10)
    cost = (2000 + 1800 * (age + 1)) * random.lognormal(0, 0.2, count)
    hours, distance = 20 + 0.012 * cost * random.lognormal(0, 0.1, count), random.uniform(5e4, 1e5, count)
    names = [f"T{number}" for number in vehicle]
    return pd.DataFrame({"vehicle": names, "age": age + 1, "cost": cost, "down_hours": hours, "distance": distance})


def main():
    redraw, fleet = bare_redraw_seconds(), example("fleet-replacement").to_draft()
    drafts = {
        "economic life": example("economic-life").to_draft(),
        "fleet": fleet,
        "fleet, monthly, with a challenger": fleet | {"periods_per_year": 12, "challenger": {"price": 130_000}},
    }
    for name, draft in drafts.items():
        seconds, (result, summary) = timed(lambda draft=draft: answer(draft))
        assert result.annual_cost > 0
        assert len(summary.sensitivities) >= 4
        assert all(len(each.table) == 7 for each in summary.sensitivities)
        detail = f"{duration(seconds)} with {len(summary.sensitivities)} tables, against {duration(redraw)}"
        report(f"{name}: time in bare redraws", seconds / redraw, detail, at_most=1)
    large = [fleet | {"records": records(count)} for count in (10_000, 100_000)]
    (fewer, _), (more, (result, _)) = (timed(lambda draft=draft: answer(draft), 2) for draft in large)
    assert (result.maintenance.points, len(result.vehicles), result.optimal_age) == (100_000, 10_000, 8)
    detail = f"{duration(more)} against {duration(fewer)}"
    report("fleet: time for 100,000 vehicle-years over 10,000", more / fewer, detail, at_most=12)
