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
    frame, counts = reading.records.frame, reading.counts
    unaged = int((~frame.index[frame["age"] == 0].unique().isin(reading.set_aside.index)).sum())
    result = replace(
        result,
        set_aside=result.set_aside + len(reading.set_aside),
        warnings=(*reading.remarks, *result.warnings),
        time_unit=reading.time_unit,
        rows_read=counts.read,
        rows_used=counts.used - unaged,
        rows_set_aside=counts.set_aside + unaged,
        rows_filtered_out=counts.filtered_out,
    )
    return result, analysis, reading
