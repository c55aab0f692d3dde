"""`wearout run`: solve studies."""

from dataclasses import replace
from pathlib import Path

import click

from wearout.commands.output import as_json_option, print_json, print_summary, print_warnings, stray_output_to_errors
from wearout.core.base.errors import InputError
from wearout.core.base.study import Result, Study
from wearout.core.solving import files_behind, read_study, solve, summarise


@click.command("run")
@click.argument("paths", metavar="STUDY.json...", nargs=-1, required=True, type=click.Path(path_type=Path))
@as_json_option
@click.option("--report", metavar="OUT", type=click.Path(path_type=Path), help="Also write OUT.html or OUT.xlsx.")
def command(paths: tuple[Path, ...], as_json: bool, report: Path | None) -> None:
    """Solve one study or several."""
    if report and (len(paths) > 1 or report.suffix.lower() not in (".html", ".xlsx")):
        raise InputError("--report takes one study, and a file name that ends in .html or .xlsx.")
    for path in paths:
        remarks: list[str] = []
        try:
            study = read_study(path, remarks)
            with stray_output_to_errors():
                result = solve(study)
                result = replace(result, warnings=(*remarks, *result.warnings))
                if report:
                    _write_report(report, study, result, files_behind(path))
        except InputError as error:
            raise InputError(f"{path}: {error}" if len(paths) > 1 else str(error)) from None
        print_warnings(result.warnings)
        if as_json:
            print_json(result.to_dict())
        else:
            print_summary(summarise(study, result))


def _write_report(path: Path, study: Study, result: Result, files: list[str]) -> None:
    # Imported here, so that a run with no report does not wait for Plotly.
    from wearout.ui.reports.contents import report_of
    from wearout.ui.reports.html_report import html_report
    from wearout.ui.reports.workbook import workbook_report

    write = html_report if path.suffix.lower() == ".html" else workbook_report
    content = write(report_of(study.model_copy(update={"files": study.files or tuple(files)}), result))
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"--report: {path} cannot be written: {error.strerror}.") from None
