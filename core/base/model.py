"""What a model declares in order to get the command line, saving, what-if and reports."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from wearout.core.base.presentation import Sensitivity, Summary
from wearout.core.base.study import Progress, Result, Study

AnyStudy = TypeVar("AnyStudy", bound=Study)
AnyResult = TypeVar("AnyResult", bound=Result)


@dataclass(frozen=True)
class Lever:
    """A number that a page or a what-if can move, at `path` in the study.

    `unit` may hold {currency} and {time_unit}. A `per_cent` lever is a fraction in the study and per cent on the page.
    With `multiply`, the lever is a factor that starts at 1 and `path` only names it: `multiply(draft, factor)`
    changes the draft's values itself, such as every entry of a list.
    """

    path: str
    label: str
    unit: str = ""
    help: str = ""
    minimum: float = 0.0
    maximum: float = math.inf
    per_cent: bool = False
    whole: bool = False
    step: float = 0.0  # the least step of a slider or a table, for a count that may also be an average
    multiply: Callable[[dict[str, Any], float], None] | None = None

    def unit_in(self, currency: str, time_unit: str = "") -> str:
        return "%" if self.per_cent else self.unit.format(currency=currency, time_unit=time_unit).strip()


@dataclass(frozen=True)
class Saving:
    """What a decision saves, in the unit of its outcome's cost. `against` ends "It saves this much against ..."."""

    amount: float
    against: str
    interval: tuple[float, float] | None = None
    confidence: float = 0.9


@dataclass(frozen=True)
class Outcome:
    """A result as a manager compares it.

    `decision` is a few words ("Replace at 8 years"). The decision has flipped when `choice` differs.
    `amount` is the decision as a number, None where it has none. `cost` is what the model minimises:
    money a year wherever that can be known, and NaN for a study with no costs. Where it is not money, `spent` is the
    money that the decision takes. `basis` says in whole sentences what the money is for.
    `amount_text` and `digits`, the significant figures of money, are those of the model's own page.
    """

    decision: str
    choice: Hashable
    amount: float | None
    amount_label: str
    amount_unit: str
    cost: float
    cost_label: str
    cost_unit: str
    spent: float | None = None
    saving: Saving | None = None
    basis: str = ""
    amount_text: str = ""
    digits: int = 3


@dataclass(frozen=True)
class Model(Generic[AnyStudy, AnyResult]):
    """A model's package exports one of these as MODEL.

    levers     the inputs worth a what-if, the most telling first
    keep       (scenario study, its result, baseline result) -> `Outcome.cost` of the baseline's decision in that
               scenario, or None where it cannot be kept
    deciding   the study as a what-if solves it many times: with the decision asked for, and side work left out
    files      for each key that may name a file: (bytes, file name, the study's draft) -> the key's value.
               The reader may add to the draft, and its remarks go in the list that is passed last.
    file_lists  the same for a key that may name several files; the reader gets each one's bytes and name
    slow       what-if asks before it solves dozens of times
    for_reports  sensitivity tables that take too long for every redraw of a page
    """

    study: type[AnyStudy]
    solve: Callable[[AnyStudy, Progress], AnyResult]
    summarise: Callable[[AnyStudy, AnyResult], Summary]
    levers: Callable[[AnyStudy], Sequence[Lever]]
    outcome: Callable[[AnyStudy, AnyResult], Outcome]
    keep: Callable[[AnyStudy, AnyResult, AnyResult], float | None]
    deciding: Callable[[AnyStudy], AnyStudy] = lambda study: study
    files: Mapping[str, Callable[[bytes, str, dict[str, Any], list[str]], Any]] = field(default_factory=dict)
    file_lists: Mapping[str, Callable[[list[tuple[bytes, str]], dict[str, Any], list[str]], Any]] = field(
        default_factory=dict
    )
    slow: bool = False
    for_reports: Callable[[AnyStudy], Sequence[Sensitivity]] = lambda study: ()


@dataclass(frozen=True)
class Listing:
    """A model as it is listed before its code is imported. `package` lies in core, and `page` in pages."""

    package: str
    page: str
    title: str
    question: str
    needs: str
