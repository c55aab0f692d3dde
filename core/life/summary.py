"""A life in words and figures."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.core.base.caching import kept_with
from wearout.core.base.presentation import Chart, Figure, Strong, Summary, Table
from wearout.core.base.study import Result
from wearout.core.base.text import counted, number, percent, with_unit
from wearout.core.life import pictures
from wearout.core.life.analysis import Analysis
from wearout.core.life.distributions import Life, Weibull
from wearout.core.life.fitting import log_likelihood
from wearout.core.life.goodness import FitTest

METHOD = (
    "Lives are fitted by maximum likelihood, with suspensions, inspections and late entry. The fit is tested by "
    "Anderson-Darling, with a parametric bootstrap where no formula holds. Bounds are by likelihood ratio."
)


@dataclass(frozen=True, kw_only=True)
class FitResult(Result):
    """`bounds` holds [low, high] for each parameter and for `b10_life`; an open end is infinite.

    Ages are in `time_unit`, which is empty if the file names none. `set_aside` counts each part of age 0 as well.
    """

    life: Life
    failures: int
    suspensions: int
    set_aside: int
    log_likelihood: float
    anderson_darling: FitTest
    mean_life: float
    b10_life: float
    bounds: dict[str, tuple[float, float]] | None
    time_unit: str = ""
    rows_read: int = 0
    rows_used: int = 0
    rows_set_aside: int = 0
    rows_filtered_out: int = 0


def fit_result(analysis: Analysis, confidence: float | None) -> FitResult:
    lives, life = analysis.lives, analysis.life
    return FitResult(
        life=life,
        failures=lives.failures,
        suspensions=lives.suspensions,
        set_aside=analysis.records.set_aside,
        log_likelihood=log_likelihood(lives, life),
        anderson_darling=analysis.test,
        mean_life=life.mean_life(),
        b10_life=_b10(life),
        bounds=bounds_of(analysis, confidence) if confidence else None,
        warnings=analysis.doubts,
    )


def _b10(life: Life) -> float:
    return float(life.quantile(0.1))


def bounds_of(analysis: Analysis, confidence: float) -> dict[str, tuple[float, float]] | None:
    if not (region := analysis.region(confidence)):
        return None
    low, high = region.bounds(_b10)
    return region.parameter_bounds() | {"b10_life": (max(low, 0.0), high)}


def wears_out(life: Life) -> bool:
    """Whether the hazard rises anywhere."""
    hazard = life.hazard(life.quantile(np.linspace(0.001, 0.999, 60)))
    return float(life.quantile(0.0)) > 0 or bool((hazard[1:] > hazard[:-1] * (1 + 1e-9)).any())


def meaning(life: Life) -> str:
    if not isinstance(life, Weibull):
        if wears_out(life):
            return "The risk of failure rises with age, over part of the life at least."
        return "An old part is no likelier to fail than a new one."
    shape = f"A shape of {number(life.shape)} means"
    if life.shape < 0.9:
        return f"{shape} early failures: a new part is likelier to fail than an old one. Look at fitting and quality."
    if life.shape <= 1.1:
        return f"{shape} failures come at random: age makes little difference to the risk."
    if life.shape < 2:
        return f"{shape} mild wear: the risk rises slowly with age."
    return f"{shape} {'sharp' if life.shape >= 4 else 'clear'} wear-out: the risk climbs with age."


def _test_figure(test: FitTest) -> Figure:
    if test.statistic is None:
        return Figure("Fit test", "not possible", note="It needs failures at known ages")
    note = f"Anderson-Darling A² = {number(test.statistic)}" + (", bootstrap" if test.resamples else "")
    if test.p_value is None:
        return Figure("Fit test", "no p-value", note=note)
    text = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.3f}"
    return Figure("Fit test", f"{text}, {'poor' if test.p_value < 0.05 else 'passes'}", test.p_value, "p-value", note)


@kept_with(1)
def life_summary(life: Life, analysis: Analysis | None, unit: str, confidence: float | None) -> Summary:
    """Cached, since no cost changes it."""
    mean, b10 = life.mean_life(), _b10(life)
    figures = [
        Figure("Mean life", f"{number(mean)} {unit}", mean, unit, "If every part ran to failure"),
        Figure("B10 life", f"{number(b10)} {unit}", b10, unit, "One in ten fails by then"),
    ]
    charts: dict[str, Chart] = {}
    tables: dict[str, Table] = {}
    if analysis:
        lives, aside = analysis.lives, analysis.records.set_aside
        note = counted(lives.suspensions, "suspension") + (f", {aside:,} set aside at age 0" if aside else "")
        figures += [Figure("Records", counted(lives.failures, "failure"), lives.failures, "failures", note)]
        figures += [_test_figure(analysis.test)]
        if lives.failures:
            region = analysis.region(confidence) if confidence else None
            charts["probability"] = pictures.probability_plot(analysis, unit, region, confidence or 0)
            charts["histogram"] = pictures.histogram(analysis, unit)
        if confidence and (bounds := bounds_of(analysis, confidence)):
            tables["bounds"] = _bounds_table(life, bounds, unit, confidence)
    charts["reliability"] = pictures.reliability_chart(life, analysis, unit)
    charts["hazard"] = pictures.hazard_chart(life, analysis, unit)
    sentence = ["The life is ", Strong(life.describe()), f", with ages in {unit}. {meaning(life)}"]
    return Summary(sentence, figures, METHOD, charts, tables)


def _bounds_table(life: Life, bounds: dict[str, tuple[float, float]], unit: str, confidence: float) -> Table:
    estimates = life.parameters() | {"b10_life": _b10(life)}
    names = {
        "b10_life": with_unit("B10 life", unit),
        "scale": with_unit("Scale", unit),
        "mean": with_unit("Mean", unit),
    }
    columns: dict[str, Any] = {"Quantity": [names.get(name, name.capitalize()) for name in bounds]}
    columns["Estimate"] = [estimates[name] for name in bounds]
    for side, heading in enumerate(("Low", "High")):
        columns[heading] = [ends[side] if math.isfinite(ends[side]) else "no bound" for ends in bounds.values()]
    return Table(
        f"{percent(confidence)} bounds",
        columns,
        decimals=dict.fromkeys(columns),
        note="Two-sided, by likelihood ratio.",
    )
