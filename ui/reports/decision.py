"""A report's first page: a decision that can be signed, and that stands alone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from wearout.core.base.presentation import Figure, Summary, Table
from wearout.core.base.sensitivity import value_of
from wearout.core.base.study import Result, Study
from wearout.core.base.text import UNNAMED_TIME, counted, listed
from wearout.core.solving import model_named
from wearout.core.what_if import money
from wearout.ui.reports.inputs import Records

SIGNERS = ("Prepared by", "Approved by")
_MOST_FIGURES = 4
# By model, the tables that are its plan, each with the rows that fit on the page.
_PLANS = {
    "plant-overview": {"actions": 7},
    "stores": {"items": 6, "order": 5},
    "fleet-replacement": {"capital": 5, "plan": 6},
    "spares": {"recommended": 10},
    "redundancy": {"purchases": 12},
    "work-orders": {"parts": 10},
}
_BAD_ACTOR = ("Machine", "Bad actor", "Trend", "Failures", "MTBF", "Cost (", "Failures, times")
_DOUBTFUL = ("Part", "Advice", "Saving", "90 % range", "Evidence")
_WORDY = ("Reason",)
_FEW = 4


@dataclass(frozen=True)
class Origin:
    """What a study does not hold: its note, and its version if it was saved."""

    note: str = ""
    version: str = ""


@dataclass(frozen=True)
class Decision:
    """`facts` are labelled lines: what it rests on, its source and the user's note."""

    figures: Sequence[Figure]
    tables: Sequence[Table]
    facts: Sequence[tuple[str, str]]


def decision_of(study: Study, result: Result, summary: Summary, records: Sequence[Records], origin: Origin) -> Decision:
    outcome = model_named(study.model).outcome(study, result)
    has_money = outcome.cost_unit and outcome.spent is None
    figures = money.figures(outcome, study.currency) if has_money else []
    # The page's own figures follow, but for those that say the same, or say it by the hour.
    figures += [
        figure for figure in summary.figures if not any(_says_the_same(figure, first, study) for first in figures)
    ]
    files = study.files or ()
    facts = {
        "The money": outcome.basis.removeprefix("The money is ").strip(),
        "It rests on": _rests_on(study, records),
        "Source file" + "s" * (len(files) > 1): listed(files),
        "Source": study.source or "Entered in the study" * (not files),
        "Note": origin.note,
        "Saved as": origin.version,
    }
    lines = [
        (label, text[0].upper() + text[1:] if label == "The money" else text) for label, text in facts.items() if text
    ]
    return Decision(figures[:_MOST_FIGURES], list(_plan(study, summary)), lines)


def _says_the_same(figure: Figure, first: Figure, study: Study) -> bool:
    is_rate = study.model in ("part-replacement", "trend") and figure.label.startswith(("Cost", "Saving on"))
    return is_rate or (figure.value is not None and figure.value == first.value)


def _rests_on(study: Study, records: Sequence[Records]) -> str:
    said = [f"{counted(len(table.rows), 'row')} of {table.title.lower()}" for table in records]
    if parts := getattr(study, "parts", ()):
        said.append(f"the lives and stock rules of {counted(len(parts), 'part')}")
    if life := getattr(study, "life", None):
        said.append(f"a life given as {life.describe(3)}")
    for lever in model_named(study.model).levers(study):
        value, unit = value_of(study, lever), lever.unit_in(study.currency, study.time_unit or UNNAMED_TIME)
        if not (unit.startswith("×") and value == 1):
            shown = money.in_unit(100 * value if lever.per_cent else value, unit, study.currency, 4)
            said.append(f"{lever.label.lower()} {shown}")
    text = "; ".join(said)
    return text and f"{text[0].upper()}{text[1:]}."


def _plan(study: Study, summary: Summary) -> Iterator[Table]:
    for name, most in _PLANS.get(study.model, {}).items():
        if table := summary.tables.get(name):
            yield _first(table, range(len(table)), most)
    if study.model == "plant-overview":
        yield from _doubtful_and_bad(summary)


def _doubtful_and_bad(summary: Summary) -> Iterator[Table]:
    """With no firm action, the doubtful ones with their reasons; then the bad actors."""
    if "actions" not in summary.tables and (parts := summary.tables.get("parts")):
        columns = {name: cells for name, cells in parts.columns.items() if name.startswith(_DOUBTFUL)}
        if rows := [row for row, ends in enumerate(columns["90 % range"]) if ends]:
            yield _first(Table("Worth a look, but not to be acted on unchecked", columns), rows, _FEW)
    if machines := summary.tables.get("machines"):
        columns = {name: cells for name, cells in machines.columns.items() if name.startswith(_BAD_ACTOR)}
        if bad := [row for row, why in enumerate(columns["Bad actor"]) if why]:
            yield _first(replace(machines, title="Bad actors", columns=columns, note=""), bad, _FEW)


def _first(table: Table, rows: Sequence[int], most: int) -> Table:
    columns = {name: [cells[row] for row in rows[:most]] for name, cells in table.columns.items() if name not in _WORDY}
    note = f"The first {most} of {len(rows):,}; the working has more. " * (len(rows) > most) + table.note
    return replace(table, columns=columns, note=note.strip(), marked=None)
