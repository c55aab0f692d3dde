"""Each part's life, how sure its wear-out is, and how it is changed today. No cost enters here."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from wearout.core.base.arrays import BoolArray, FloatArray
from wearout.core.base.study import Progress, no_progress
from wearout.core.life.distributions import Weibull
from wearout.core.life.fitting import fit_life
from wearout.core.life.lives import Lives
from wearout.core.life.weibull import NoEstimate
from wearout.core.plant.overview.plant import Plant
from wearout.core.records.lives.logs import trends

FEWEST_FAILURES = 3
FALSE_DISCOVERIES = 0.05
_YEAR = 365.25


@dataclass(frozen=True)
class PartFit:
    """`deviations` is how far the shape lies above 1, in standard deviations, and `trend` is the Laplace statistic.

    `use` is the age that all such parts gather in a year, or over the whole log if it has no dates.
    Under today's practice a part ends in failure with `failing_share`, and lasts `mean_stay` on average.
    """

    name: str
    failures: int
    suspensions: int
    trend: float
    life: Weibull | None = None
    deviations: float = 0.0
    use: float = 0.0
    failing_share: float = 1.0
    mean_stay: float = math.inf


def fit_parts(plant: Plant, progress: Progress = no_progress) -> list[PartFit]:
    lives = plant.log.lives
    trend = trends(lives, len(plant.log.parts))
    lives = lives[lives["age"] > 0]
    age, failed, running = (lives[name].to_numpy() for name in ("age", "failed", "running"))
    starts = np.searchsorted(lives["part"], np.arange(len(plant.log.parts) + 1))
    years = _years_watched(lives, len(plant.log.parts))
    fits = []
    for done, (code, name) in enumerate(zip(plant.parts.index.tolist(), plant.parts["name"].tolist(), strict=True)):
        progress(done / len(plant.parts), f"Fitting part {done + 1:,} of {len(plant.parts):,}")
        own = slice(starts[code], starts[code + 1])
        fits.append(_fit(name, Lives(age[own], failed[own]), running[own], years[code], float(trend[code])))
    return fits


def _years_watched(lives: pd.DataFrame, parts: int) -> FloatArray:
    """From each part's first replacement to the end of its last life; 1 without dates."""
    days = pd.DataFrame({"first": lives["day"], "last": lives["day"] + lives["days"]}).groupby(lives["part"].to_numpy())
    span = (days["last"].max() - days["first"].min()).reindex(range(parts))
    return (span.clip(lower=1) / _YEAR).fillna(1).to_numpy()


def _fit(name: str, lives: Lives, running: BoolArray, years: float, trend: float) -> PartFit:
    counts = (name, lives.failures, lives.suspensions, trend)
    if lives.failures < FEWEST_FAILURES:
        return PartFit(*counts)
    try:
        life = fit_life(lives)
    except NoEstimate:
        return PartFit(*counts)
    assert isinstance(life, Weibull)
    today = _practice(life, lives.age, ~lives.failed & ~running)
    return PartFit(*counts, life, _deviations(lives, life), float(lives.age.sum() / years), *today)


def _deviations(lives: Lives, life: Weibull) -> float:
    """The signed root of the likelihood ratio against a shape of 1, less its upward bias in small samples.

    At the maximum the cumulative hazards sum to the r failures, so the log of the ratio is
    r ln b + (b − 1) Σ ln(t / scale) + r ln(total age / (r · scale)), summed over the failures.
    """
    failures, shape = lives.failures, life.shape
    logs = float(np.log(lives.age[lives.failed] / life.scale).sum())
    gain = failures * math.log(shape * lives.age.sum() / (failures * life.scale)) + (shape - 1) * logs
    root = math.copysign(math.sqrt(2 * max(gain, 0)), shape - 1)
    return (root - 1.3 / math.sqrt(failures)) / math.sqrt(1 + 0.8 / failures)


def _practice(life: Weibull, age: FloatArray, planned: BoolArray) -> tuple[float, float]:
    """Today's planned changes come at ages whose Kaplan-Meier estimate treats every other ending as a suspension."""
    if not planned.any():
        return 1.0, life.mean_life()
    order = np.lexsort((~planned, age))
    at_risk = len(age) - np.flatnonzero(planned[order])
    unchanged = np.cumprod(1 - 1 / at_risk)
    weights, ages = np.append(1, unchanged[:-1]) / at_risk, age[order][planned[order]]
    never = float(unchanged[-1])
    return float(weights @ life.failed_by(ages)) + never, float(
        weights @ life.mean_up_to(ages)
    ) + never * life.mean_life()


def surely_wearing(fits: list[PartFit]) -> BoolArray:
    """Some shapes are high by chance, so the bar rises with the number of parts (Benjamini and Hochberg, 1995)."""
    chances = special.ndtr(-np.array([fit.deviations if fit.life else -np.inf for fit in fits]))
    tested = sum(fit.life is not None for fit in fits)
    ranked = np.sort(chances)[:tested]
    passing = ranked[ranked <= FALSE_DISCOVERIES * np.arange(1, tested + 1) / max(tested, 1)]
    return chances <= passing.max(initial=-1)
