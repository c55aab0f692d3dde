"""The two straight lines: maintenance against age, and down hours against maintenance."""

import math
from dataclasses import dataclass

import numpy as np

from wearout.core.base.arrays import FloatArray
from wearout.core.models.equipment import r_squared
from wearout.core.models.fleet.study import FleetStudy, Line


@dataclass(frozen=True)
class FittedLine:
    """A typed line has no `points`. `slope_interval` has 95 % confidence, and needs three points."""

    intercept: float
    slope: float
    points: int = 0
    r_squared: float | None = None
    slope_interval: tuple[float, float] | None = None

    @property
    def line(self) -> Line:
        return Line.model_construct(intercept=self.intercept, slope=self.slope)


def fit_line(across: FloatArray, up: FloatArray) -> FittedLine:
    """Ordinary least squares. Where either does not vary, the line is level."""
    from scipy.special import stdtrit  # SciPy takes longer to load than a study with typed lines takes to solve

    offsets, count = across - across.mean(), len(across)
    if not np.ptp(across) or not np.ptp(up) or (spread := float((offsets**2).sum())) < 1e-100:
        return FittedLine(float(up.mean()), 0.0, count)
    slope = float((offsets * (up - up.mean())).sum()) / spread
    fitted, interval = up.mean() + slope * offsets, None
    if count > 2:
        margin = float(stdtrit(count - 2, 0.975)) * math.sqrt(((up - fitted) ** 2).sum() / (count - 2) / spread)
        interval = (slope - margin, slope + margin)
    return FittedLine(float(up.mean() - slope * across.mean()), slope, count, r_squared(up, fitted), interval)


def lines_of(study: FleetStudy) -> tuple[FittedLine, FittedLine]:
    def one(typed: Line | None, across: str, up: str) -> FittedLine:
        if typed:
            return FittedLine(typed.intercept, typed.slope)
        assert study.records is not None
        return fit_line(study.records.numbers(across), study.records.numbers(up))

    return one(study.maintenance, "age", "cost"), one(study.down_hours, "cost", "down_hours")


def with_lines(study: FleetStudy, maintenance: FittedLine, down_hours: FittedLine) -> FleetStudy:
    """The study with its records boiled down to the two lines, which is all that the best age depends on."""
    return study.model_copy(update={"maintenance": maintenance.line, "down_hours": down_hours.line, "records": None})
