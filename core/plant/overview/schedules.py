"""Which planned changes were made on a schedule. The order's type and text seldom tell; the ages do."""

import numpy as np
from scipy import special

from wearout.core.base.arrays import BoolArray, FloatArray

_FEWEST = 4
# Half the width of a tight and of a loose schedule, in ln(age).
_TIGHT, _LOOSE = 0.04, 0.3
_KEPT, _OUTLIVING, _BY_CHANCE = 0.6, 0.15, 0.002
OFTEN_FOUND, _MOSTLY_FOUND = 0.3, 0.7


def on_schedule(
    age: FloatArray, failed: BoolArray, planned: BoolArray, found: BoolArray, since: FloatArray
) -> BoolArray:
    """`found` marks changes whose text speaks of a finding. `since` is the time from the last planned change.

    A schedule by age shows as planned changes at one age, which few parts outlive. One by the calendar shows as planned
    changes at one interval, whatever failed in between.
    """
    by_age, by_calendar = (_kept_to(clock, failed, planned, found) for clock in (age, since))
    shares = [
        np.count_nonzero(kept) / max(int(np.count_nonzero(planned & (clock > 0))), 1)
        for kept, clock in ((by_age, age), (by_calendar, since))
    ]
    return by_calendar | (planned & ~found & (since == 0)) if shares[1] > shares[0] + 0.1 else by_age


def _kept_to(clock: FloatArray, failed: BoolArray, planned: BoolArray, found: BoolArray) -> BoolArray:
    """The planned changes that come at one time on this clock, if that is more than chance or wear would give."""
    for width in (_TIGHT, _LOOSE):
        near, centre = _cluster(clock, planned, width)
        if near.sum() < (_FEWEST if width == _LOOSE else _FEWEST - 1):
            continue
        is_late = clock > centre * np.exp(2 * width)
        # Fitters often write "worn" on a scheduled job. Findings alone would not stop nearly every part at one age.
        is_strict = width == _TIGHT and is_late.sum() < _OUTLIVING * near.sum()
        if found[near].mean() > (_MOSTLY_FOUND if is_strict else OFTEN_FOUND):
            continue
        wide = planned & (~found | (near & is_strict)) & (clock >= centre * np.exp(-2 * width))
        if wide.sum() < _KEPT * np.count_nonzero(wide | is_late):
            continue
        if width == _TIGHT:
            is_real = near.sum() >= max(_KEPT * wide.sum(), is_late.sum(), _tight_by_chance(clock, planned, centre))
        else:
            is_most = (
                near.sum() >= _KEPT * np.count_nonzero(planned & (clock > 0))
                and is_late.sum() < _OUTLIVING * near.sum()
            )
            is_real = is_most and _differs_from_failures(clock, failed, planned, centre)
        if is_real:
            return wide
    return planned & False


def _cluster(clock: FloatArray, planned: BoolArray, width: float) -> tuple[BoolArray, float]:
    """The planned changes in the window that holds most of them, and their median."""
    logs = np.sort(np.log(clock[planned & (clock > 0)]))
    if not len(logs):
        return planned & False, 0.0
    ends = np.searchsorted(logs, logs + 2 * width, "right")
    first = int(np.argmax(ends - np.arange(len(logs))))
    low, high = np.exp(logs[[first, ends[first] - 1]])
    return planned & (clock >= low * (1 - 1e-9)) & (clock <= high * (1 + 1e-9)), float(
        np.exp(np.median(logs[first : ends[first]]))
    )


def _tight_by_chance(clock: FloatArray, planned: BoolArray, centre: float) -> int:
    """The fewest changes in one tight window that even sharp wear, caught by inspection, would not put there."""
    count = int(np.count_nonzero(planned & (clock > 0)))
    exact = np.count_nonzero(planned & (np.abs(clock - centre) <= 0.005 * centre))
    if exact >= max(3, count / 4):
        return 0
    tails = special.bdtrc(np.arange(count + 1) - 1, count, 0.12)
    return int(np.argmax(np.append(tails, 0) < _BY_CHANCE))


def _differs_from_failures(clock: FloatArray, failed: BoolArray, planned: BoolArray, centre: float) -> bool:
    """Changes on condition come at the same ages as failures do. Scheduled ones come later than the failures."""
    is_early = clock < centre * np.exp(-_LOOSE)
    ends = (failed | planned) & (clock > 0)
    early, failures = np.count_nonzero(ends & is_early), np.count_nonzero(ends & failed)
    if not failures:
        return True
    seen = np.count_nonzero(ends & failed & is_early)
    return bool(special.bdtrc(seen - 1, failures, early / ends.sum()) < 0.01)
