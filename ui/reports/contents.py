"""What goes into a report, whatever its form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from wearout import __version__
from wearout.core.base.errors import InputError
from wearout.core.base.presentation import Summary, Table
from wearout.core.base.rows import Rows
from wearout.core.base.study import Result, Study
from wearout.core.base.text import UNNAMED_TIME
from wearout.core.base.unconfirmed import unconfirmed_warnings
from wearout.core.life.distributions import KINDS
from wearout.core.life.goodness import SEED
from wearout.core.solving import MODELS, model_named, summarise
from wearout.core.what_if import summary as what_if_summary
from wearout.core.what_if.explorer import Explorer

_SHOWN_ELSEWHERE = ("format", "model", "title", "source", "what_if", "unconfirmed")


@dataclass(frozen=True)
class Report:
    question: str
    title: str
    source: str
    summary: Summary
    warnings: Sequence[str]
    inputs: Sequence[Table]
    seed: int | None = None
    what_if: Summary | None = None

    @property
    def imprint(self) -> str:
        seed = "No random numbers were used." if self.seed is None else f"Random seed {self.seed}."
        return f"Made by Wearout {__version__} on {datetime.now(UTC):%Y-%m-%d %H:%M} UTC. {seed}"


def report_of(study: Study, result: Result) -> Report:
    # Records are resampled to test their fit; a simulation has a seed of its own.
    is_resampled = study.model == "part-replacement" and getattr(study, "records", None) is not None
    summary = summarise(study, result)
    sensitivities = [*summary.sensitivities, *model_named(study.model).for_reports(study)]
    try:
        what_if, warnings = _what_if(study), result.warnings
    except InputError as error:
        what_if, warnings = None, (*result.warnings, f"The what-if is left out. {error}")
    return Report(
        MODELS[study.model].question,
        study.title,
        study.source,
        replace(summary, sensitivities=sensitivities),
        tuple(dict.fromkeys((*unconfirmed_warnings(study, model_named(study.model).levers(study)), *warnings))),
        _inputs(study),
        getattr(study, "seed", SEED if is_resampled else None),
        what_if,
    )


def _what_if(study: Study) -> Summary | None:
    if not study.what_if or not (study.what_if.settings or study.what_if.scenarios):
        return None
    explorer = Explorer(study)
    charts = {} if explorer.model.slow else what_if_summary.tornado_charts(explorer, explorer.tornado())
    tables = {"scenarios": what_if_summary.scenarios_table(explorer, study.what_if.scenarios)}
    summary = what_if_summary.answer(explorer, study.what_if.settings)
    summary = summary if explorer.changes(study.what_if.settings) else replace(summary, answer=(), figures=())
    return replace(summary, charts=charts, tables=tables if study.what_if.scenarios else {})


def _inputs(study: Study) -> list[Table]:
    """The study's single values in one table, then each of its own tables."""
    levers = {lever.path: lever for lever in model_named(study.model).levers(study) if not lever.multiply}
    draft = {key: value for key, value in study.to_draft().items() if key not in _SHOWN_ELSEWHERE}
    rows, tables = [], []
    for path, value in _flattened(draft):
        if isinstance(value, Rows):
            frame = value.frame
            cells = {str(name): column.astype(object).where(column.notna(), None) for name, column in frame.items()}
            tables.append(Table(_words(path), {_words(name): column.tolist() for name, column in cells.items()}))
        elif isinstance(value, list):
            tables.append(_list_table(path, value))
        elif lever := levers.get(path):
            unit = lever.unit_in(study.currency, study.time_unit or UNNAMED_TIME)
            rows.append((lever.label, 100 * value if lever.per_cent else value, unit))
        else:
            rows.append((_words(path), value, ""))
    columns = dict(zip(("Input", "Value", "Unit"), zip(*rows, strict=True), strict=True))
    return [replace(table, exact=True) for table in (Table("Inputs", columns), *tables)]


def _flattened(values: Mapping[str, Any], before: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict) and value.get("kind") in KINDS:
            yield before + key, KINDS[value["kind"]](**value).describe(8)
        elif isinstance(value, dict):
            yield from _flattened(value, f"{before}{key}.")
        elif value not in ("", []):
            yield before + key, value


def _list_table(path: str, items: list[Any]) -> Table:
    if not isinstance(items[0], dict):
        return Table(_words(path), {"Place": range(1, len(items) + 1), "Value": items})
    rows = [dict(_flattened(item)) for item in items]
    keys = dict.fromkeys(key for row in rows for key in row)
    return Table(_words(path), {_words(key): [row.get(key) for row in rows] for key in keys})


def _words(path: str) -> str:
    words = path.replace("_", " ").replace(".", ": ")
    return words[:1].upper() + words[1:]
