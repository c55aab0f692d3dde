"""Charts of a life and of the records behind it."""

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.base.caching import kept_with
from wearout.core.base.presentation import COLOURS, Axis, Chart, Series, thinned
from wearout.core.base.text import each, number, percent, with_unit
from wearout.core.life.analysis import Analysis
from wearout.core.life.bounds import Region
from wearout.core.life.distributions import Life, at_the_limits
from wearout.core.life.families import FAMILIES, weibull_level

_POINTS, _MOST_MARKS = 120, 400
_PAPER_TICKS = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.99, 0.9999])


def age_axis(unit: str) -> Axis:
    return Axis(with_unit("Age", unit))


def _ages(life: Life, analysis: Analysis | None) -> FloatArray:
    """To the end of the life, but not far past the records."""
    end = 1.05 * min(float(life.quantile(0.995)), 20 * float(life.quantile(0.5)))
    if analysis:
        end = max(min(end, 2 * analysis.oldest), analysis.oldest)
    return np.linspace(0, end, _POINTS + 1)[1:]


def _observed(analysis: Analysis, shares: FloatArray) -> FloatArray:
    """With late entry the records say nothing of earlier ages, so the fit supplies the share lost before them."""
    unseen = analysis.life.failed_by(analysis.empirical.first_watched)
    return unseen + (1 - unseen) * shares


def _steps(analysis: Analysis) -> Series:
    curve = analysis.empirical
    ages = np.concatenate([[curve.first_watched], curve.age, [analysis.oldest]])
    shares = np.append(0, curve.failed_by)
    surviving, shown = 100 * (1 - _observed(analysis, np.append(shares, shares[-1]))), thinned(len(ages), _MOST_MARKS)
    name = "Records (Kaplan-Meier)" if analysis.lives.last_good_age is None else "Records (Turnbull)"
    return Series(name, ages[shown], surviving[shown], "step", "quiet")


def reliability_chart(life: Life, analysis: Analysis | None, unit: str) -> Chart:
    ages = _ages(life, analysis)
    series = [Series("Fitted", ages, 100 * life.survival(ages)), *([_steps(analysis)] if analysis else [])]
    return Chart("Reliability", age_axis(unit), Axis("Still working (%)", (0, 103)), series)


def hazard_chart(life: Life, analysis: Analysis | None, unit: str) -> Chart:
    ages = _ages(life, analysis)
    return Chart(
        "Hazard", age_axis(unit), Axis(f"Hazard (failures {each(unit)})"), [Series("", ages, life.hazard(ages))]
    )


def histogram(analysis: Analysis, unit: str) -> Chart:
    """Bars come from the Kaplan-Meier curve, so that with suspensions they still match the density."""
    curve, ages = analysis.empirical, _ages(analysis.life, analysis)
    bars = int(np.clip(np.sqrt(len(curve.age)) + 2, 3, 30))
    edges = np.linspace(curve.first_watched, curve.age[-1], bars + 1)
    reached = _observed(analysis, np.append(0, curve.failed_by))[np.searchsorted(curve.age, edges, "right")]
    series = [
        Series("Records", (edges[1:] + edges[:-1]) / 2, np.diff(reached) / (np.diff(edges) + 1e-300), "bars", "fourth"),
        Series("Fitted density", ages, analysis.life.density(ages), colour="bad"),
    ]
    return Chart("Histogram of lives", age_axis(unit), Axis(f"Density (share {each(unit)})"), series)


@at_the_limits
def probability_plot(analysis: Analysis, unit: str, region: Region | None = None, confidence: float = 0) -> Chart:
    """On the family's own paper, where its members are straight lines; on Weibull paper if it has none."""
    life, curve = analysis.life, analysis.empirical
    level = FAMILIES[life.kind].level if life.kind in ("lognormal", "loglogistic") else weibull_level
    shares = _observed(analysis, curve.position)
    is_drawn = (np.diff(curve.failed_by, prepend=0) > 1e-7) & (shares < 1)
    marks = np.flatnonzero(is_drawn)[thinned(int(is_drawn.sum()), _MOST_MARKS)]
    ages = np.geomspace(curve.age[0] / 1.15, analysis.oldest * 1.15, 60)

    def height(share: FloatArray) -> FloatArray:
        return level(np.clip(share, 1e-300, 1 - 1e-16))

    series = [
        Series("Failures", curve.age[marks], height(shares[marks]), "points", labels=[*map(percent, shares[marks])]),
        Series("Fitted", ages, height(life.failed_by(ages)), colour="bad"),
    ]
    if region:
        low, high = region.failed_by(ages)
        series.insert(0, Series(f"{percent(confidence)} bounds", ages, height(high), "band", "bad", height(low)))
    seen = np.append(shares[marks], life.failed_by(curve.age[[0, -1]]).clip(1e-7, 0.9999))
    ends = float(height(seen.min() / 2)), float(height(min(2 * seen.max(), (3 + seen.max()) / 4)))
    ticks = {float(height(share)): number(100 * share, 4) for share in _PAPER_TICKS}
    across = Axis(with_unit("Age", f"{unit}, log scale"), log=True, ticks=_round_ages(ages[0], ages[-1]))
    return Chart("Probability plot", across, Axis("Failed (%)", ends, ticks=ticks), series)


def _round_ages(first: float, last: float) -> dict[float, str] | None:
    powers = 10.0 ** np.arange(np.floor(np.log10(first)), np.log10(last))
    ages = np.outer(powers, [1, 2, 5] if len(powers) < 5 else [1]).ravel()
    return {age: number(age) for age in ages.tolist()} if last > 6 * first else None


@kept_with()
def rivals_chart(analysis: Analysis, unit: str) -> Chart:
    ages = _ages(analysis.life, analysis)
    fits = [
        Series(rival.kind.capitalize(), ages, 100 * rival.life.survival(ages), colour=colour)
        for rival, colour in zip(analysis.rivals, COLOURS, strict=False)
        if rival.life
    ]
    up = Axis("Still working (%)")
    return Chart("Each distribution over the records", age_axis(unit), up, [_steps(analysis), *fits])


@kept_with()
def modes_chart(analysis: Analysis, unit: str) -> Chart:
    ages = _ages(analysis.life, analysis)
    commonest = sorted(analysis.modes, key=lambda mode: -mode.lives.failures)
    series = [
        Series(mode.reason, ages, 100 * mode.life.survival(ages), "dashed", colour)
        for mode, colour in zip(commonest, COLOURS[1:], strict=False)
    ]
    whole = Series("All modes", ages, 100 * analysis.life.survival(ages))
    return Chart(
        "Reliability by failure mode", age_axis(unit), Axis("Still working (%)"), [whole, *series, _steps(analysis)]
    )
