"""From a file of lives, or a work-order log, to a fit."""

import os
from dataclasses import replace
from pathlib import Path

from wearout.core.base.files import read_file
from wearout.core.base.study import Confidence, Positive, Strict
from wearout.core.base.validation import validate
from wearout.core.life.analysis import Analysis, analyse
from wearout.core.life.families import FittedKind
from wearout.core.life.summary import FitResult, fit_result
from wearout.core.records.lives.reading import LifeReading, read_lives
from wearout.core.tables.choices import Choices


class FitOptions(Strict):
    distribution: FittedKind = "weibull"
    assumed_shape: Positive | None = None
    confidence: Confidence | None = None


def fit_file(
    path: str | os.PathLike[str], choices: Choices, **options: object
) -> tuple[FitResult, Analysis, LifeReading]:
    """Through the same `analyse` as a study's records, so both give the same life."""
    wanted = validate(FitOptions, options)
    reading = read_lives(read_file(Path(path)), Path(path).name, choices)
    analysis = analyse(reading.records, wanted.distribution, wanted.assumed_shape)
    result = fit_result(analysis, wanted.confidence)
    set_aside, warnings = result.set_aside + len(reading.set_aside), (*reading.remarks, *result.warnings)
    return replace(result, set_aside=set_aside, warnings=warnings), analysis, reading
