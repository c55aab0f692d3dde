"""From a file of lives, or a work-order log, to a fit."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wearout.core.base.files import read_file
from wearout.core.base.study import Confidence, Positive, Strict
from wearout.core.base.validation import validate
from wearout.core.life.analysis import Analysis, analyse
from wearout.core.life.families import FittedKind
from wearout.core.life.summary import FitResult, fit_result
from wearout.core.records.lives.logs import lives_in_files
from wearout.core.records.lives.reading import read_lives
from wearout.core.tables.choices import Choices


class FitOptions(Strict):
    distribution: FittedKind = "weibull"
    assumed_shape: Positive | None = None
    confidence: Confidence | None = None


def fit_files(
    paths: Sequence[str | os.PathLike[str]], choices: Choices, **options: object
) -> tuple[FitResult, Analysis]:
    """Through the same `analyse` as a study's records, so both give the same life. Several files are one log."""
    wanted, files = validate(FitOptions, options), [(read_file(Path(path)), Path(path).name) for path in paths]
    if len(files) == 1:
        reading = read_lives(*files[0], choices)
        records, unit, counts, remarks = reading.records, reading.time_unit, reading.counts, reading.remarks
        unaged = int((~records.frame.index[records.numbers("age") == 0].unique().isin(reading.set_aside.index)).sum())
    else:
        (records, unit, counts, remarks), unaged = lives_in_files(files, choices), 0
    analysis = analyse(records, wanted.distribution, wanted.assumed_shape)
    result = fit_result(analysis, wanted.confidence)
    result = replace(
        result,
        set_aside=result.set_aside + counts.set_aside,
        warnings=(*remarks, *result.warnings),
        time_unit=unit,
        rows_read=counts.read,
        rows_used=counts.used - unaged,
        rows_set_aside=counts.set_aside + unaged,
        rows_filtered_out=counts.filtered_out,
    )
    return result, analysis
