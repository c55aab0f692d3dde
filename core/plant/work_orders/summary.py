"""What was understood of an export, in words, figures and tables."""

from wearout.core.base.presentation import Axis, Chart, Figure, Sensitivity, Series, Strong, Summary, sensitivity
from wearout.core.base.text import counted, listed, money, percent, with_unit
from wearout.core.plant.work_orders import tables
from wearout.core.plant.work_orders.result import CodedOrders, WorkOrdersStudy

METHOD = (
    "Each text is read for its verb, and the part is what that verb acts on. Short forms are spelt out, and a rare "
    "spelling gives way to a common one in the same file. A coded column wins over the text, and your corrections "
    "win over both. A job counts for one part: the first that its text names. A fault with no verb is a replacement "
    "only where its materials or its cost show one."
)
_BARS = 12
_FACTORS = (1, 2, 3, 5, 10)


def summarise(study: WorkOrdersStudy, result: CodedOrders) -> Summary:
    log, currency = result.log, study.currency
    found = {
        "parts": tables.parts_table(result, currency),
        "doubtful": tables.doubtful_table(result, currency),
        "set_aside": tables.reasons_table(log),
    }
    if "type" in log.has:
        found["types"] = tables.types_table(log, currency)
    charts = {"parts": _chart(result, currency)} if len(result.parts) else {}
    filled = {name: table for name, table in found.items() if len(table)}
    return Summary(_answer(result, currency), _figures(result), METHOD, charts, filled, [_dearer_failures(result)])


def _answer(result: CodedOrders, currency: str) -> list[str]:
    jobs, top = counted(len(result.log.jobs), "job"), result.parts.head(3)
    if top.empty:
        return [Strong("No part was found"), f" in {jobs}. Check which column holds the description or the part."]
    names = Strong(listed([str(name) for name in top.index]))
    if result.by_cost:
        spent = f"{money(top['cost'].sum(), currency)} of the {money(result.cost, currency)} spent on {jobs}"
        return ["Of the parts named, most money goes to ", names, f": {spent}."]
    return ["Of the parts named, most work goes to ", names, f": {top['jobs'].sum():,} of {jobs}."]


def _figures(result: CodedOrders) -> list[Figure]:
    log, doubtful = result.log, result.doubtful
    renewed = log.jobs[log.jobs["renews"]]

    def figure(label: str, count: int, note: str) -> Figure:
        return Figure(label, f"{count:,}", count, note=note)

    return [
        figure("Jobs", len(log.jobs), f"{counted(len(log.rows), 'row')} read, {len(log.set_aside):,} set aside"),
        figure("Parts", len(result.parts), f"with {percent(result.share(result.parts))} of the {result.weight}"),
        figure("Replacements", len(renewed), f"{renewed['failure'].sum():,} of them after a failure"),
        figure("Wordings to review", len(doubtful), f"with {percent(result.share(doubtful))} of the {result.weight}"),
    ]


def _chart(result: CodedOrders, currency: str) -> Chart:
    top, failures = result.parts.head(_BARS), result.failed_weights.head(_BARS).to_numpy()
    names = list(map(str, top.index))
    series = [
        Series("Failures", names, failures, "bars", "bad"),
        Series("Other work", names, top[result.weight].to_numpy() - failures, "bars"),
    ]
    axis = Axis(with_unit("Cost", currency) if result.by_cost else "Jobs")
    return Chart(f"The parts with most {result.weight}", Axis(""), axis, series, bars="stack", horizontal=True)


def _dearer_failures(result: CodedOrders) -> Sensitivity:
    parts, shares, _ = zip(*map(result.heaviest, _FACTORS), strict=True)
    columns = {"A failure counts (×)": _FACTORS, "Share (%)": [100 * share for share in shares], "First part": parts}
    return sensitivity("If failures cost more than their orders show", columns, 0)
