"""What goes into a report, whatever its form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime

from wearout import __version__
from wearout.core.base.errors import InputError
from wearout.core.base.presentation import Summary, Table
from wearout.core.base.study import Result, Study
from wearout.core.base.unconfirmed import unconfirmed_warnings
from wearout.core.life.goodness import SEED
from wearout.core.solving import MODELS, model_named, summarise
from wearout.core.what_if import summary as what_if_summary
from wearout.core.what_if.explorer import Explorer
from wearout.ui.reports.decision import Decision, Origin, decision_of
from wearout.ui.reports.inputs import Records, inputs_in


@dataclass(frozen=True)
class Report:
    question: str
    title: str
    source: str
    summary: Summary
    warnings: Sequence[str]
    decision: Decision
    inputs: Sequence[Table]
    records: Sequence[Records]
    seed: int | None = None
    what_if: Summary | None = None

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [*self.decision.facts, ("Date", date.today().isoformat())]

    @property
    def imprint(self) -> str:
        seed = "No random numbers were used." if self.seed is None else f"Random seed {self.seed}."
        return f"Made by Wearout {__version__} on {datetime.now(UTC):%Y-%m-%d %H:%M} UTC. {seed}"


def report_of(study: Study, result: Result, origin: Origin | None = None) -> Report:
    # Records are resampled to test their fit; a simulation has a seed of its own.
    is_resampled = study.model == "part-replacement" and getattr(study, "records", None) is not None
    summary = summarise(study, result)
    sensitivities = [*summary.sensitivities, *model_named(study.model).for_reports(study)]
    try:
        what_if, warnings = _what_if(study), result.warnings
    except InputError:
        what_if, warnings = None, (*result.warnings, "The what-if is left out, since it no longer fits the study.")
    inputs, records = inputs_in(study)
    return Report(
        MODELS[study.model].question,
        study.title,
        study.source,
        replace(summary, sensitivities=sensitivities),
        tuple(dict.fromkeys((*unconfirmed_warnings(study, model_named(study.model).levers(study)), *warnings))),
        decision_of(study, result, summary, records, origin or Origin()),
        inputs,
        records,
        getattr(study, "seed", SEED if is_resampled else None),
        what_if,
    )


def _what_if(study: Study) -> Summary | None:
    if not study.what_if or not (study.what_if.settings or study.what_if.scenarios):
        return None
    explorer = Explorer(study)
    if not explorer.can_explore:
        return None
    charts = {} if explorer.model.slow else what_if_summary.tornado_charts(explorer, explorer.tornado())
    tables = {"scenarios": what_if_summary.scenarios_table(explorer, study.what_if.scenarios)}
    summary = what_if_summary.answer(explorer, study.what_if.settings)
    summary = summary if explorer.changes(study.what_if.settings) else replace(summary, answer=(), figures=())
    return replace(summary, charts=charts, tables=tables if study.what_if.scenarios else {})
