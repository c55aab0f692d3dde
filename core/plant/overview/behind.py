"""What lies behind a row of the plan: its orders, and its inputs for the other models."""

from typing import Any

import numpy as np
import pandas as pd

from wearout.core.base.presentation import Table
from wearout.core.base.rows import Rows
from wearout.core.base.text import HOURS_IN, with_unit
from wearout.core.life.distributions import stretched
from wearout.core.models.hand_over import SentPart
from wearout.core.plant.overview.result import Overview, PartRow
from wearout.core.plant.overview.solver import history_of
from wearout.core.plant.overview.study import OverviewStudy
from wearout.core.plant.overview.wording import DOUBTS
from wearout.core.records.histories import EVENTS, events_in
from wearout.core.records.orders.jobs import log_of


def _jobs(study: OverviewStudy, column: str, name: str) -> pd.DataFrame:
    log = log_of(study)
    return log.jobs[log.jobs[column] == name] if column == "part" or column in log.has else log.jobs


def orders_of(study: OverviewStudy, column: str, name: str) -> Table:
    """The jobs on one part or one machine, the latest first."""
    jobs, has = _jobs(study, column, name).sort_values("date", ascending=False, kind="stable"), log_of(study).has
    headings = {"file": "File", "order": "Order", "machine": "Machine", "text": "Description", "type": "Type"}
    columns: dict[str, Any] = {"Row": jobs["row"].tolist()}
    if "date" in has:
        columns["Date"] = np.datetime_as_string(np.floor(jobs["date"].to_numpy()).astype("datetime64[D]")).tolist()
    columns |= {heading: jobs[key].tolist() for key, heading in headings.items() if key in has and key != column}
    columns |= {
        "Part": (jobs["part"] + ", " + jobs["position"]).str.strip(", ").tolist(),
        "Action": jobs["action"].tolist(),
    }
    columns["Failure"] = np.where(jobs["failure"], "yes", "no").tolist()
    if "cost" in has:
        columns[with_unit("Cost", study.currency)] = jobs["cost"].to_numpy()
    return Table(f"The orders on {name}", columns, decimals={"Row": 0})


def part_study(overview: Overview, row: PartRow) -> dict[str, Any]:
    """A part-replacement study that gives the plan's own figures for this part."""
    study: dict[str, Any] = {
        "format": 1,
        "model": "part-replacement",
        "title": row.part[:300],
        "source": f"From the plant plan; costs: {row.cost_source}",
        "currency": overview.currency,
        "time_unit": overview.time_unit,
        "costs": {"planned": float(f"{row.planned_cost:.6g}"), "failure": float(f"{row.failure_cost:.6g}")},
        "confidence": 0.9,
        "records": row.history.records,
    }
    if row.judgement and overview.period == "a year":
        study["plant"] = row.plant.model_dump(exclude_none=True) | {"doubt": DOUBTS.get(row.doubt, "")}
    return study


def spare_parts(study: OverviewStudy, overview: Overview, machine: str) -> list[SentPart]:
    """The machine's parts that have a fitted life, in hours by the calendar, each changed as the plan would have it."""
    parts = history_of(study).parts
    own = parts.installed[parts.installed["machine"].replace("", "All") == machine]
    paces = own.groupby("part")["pace"].agg(["size", "mean"])
    installed = {parts.each[code].name: (places, pace) for code, places, pace in paces.itertuples()}
    sent = []
    for row in overview.parts:
        places, pace = installed.get(row.part, (0, 0))
        if row.life and pace > 0:
            hours, age = HOURS_IN["days"] / pace, row.optimal_age if row.is_firm_action else row.current_age
            sent.append(SentPart(row.part, stretched(row.life, hours), age and age * hours, places))
    return sent


def machine_events(study: OverviewStudy, machine: str) -> Rows:
    frame = events_in(log_of(study), study.last_day).frame
    return Rows(frame[frame["machine"].replace("", "All") == machine], EVENTS)


def machine_costs(study: OverviewStudy, machine: str) -> pd.DataFrame:
    """Its jobs' `date` and `cost`."""
    jobs = _jobs(study, "machine", machine).dropna(subset=["date", "cost"])
    return pd.DataFrame({"date": pd.to_datetime(np.floor(jobs["date"]), unit="D"), "cost": jobs["cost"]})
