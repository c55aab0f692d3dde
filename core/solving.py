"""The one list of models, and the one way through: a study in, a result out."""

import gzip
import json
import os
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from wearout import ROOT
from wearout.core.base import limits
from wearout.core.base.errors import InputError
from wearout.core.base.files import read_file, unpacked
from wearout.core.base.model import Listing, Model
from wearout.core.base.presentation import Summary
from wearout.core.base.study import FORMAT, Progress, Result, Study, no_progress
from wearout.core.base.text import listed, quoted
from wearout.core.base.unconfirmed import unconfirmed_warnings
from wearout.core.base.validation import suggestion, validate

_TOO_DEEP = f"The study is nested deeper than the limit of {limits.NESTING} levels."
_LONG_BYTES = 20 * 2**20


MODELS = {
    "part-replacement": Listing(
        "models.part_replacement",
        "part_replacement",
        "Part replacement",
        "When should I change this part?",
        "The part's past lives or a work-order log, and what a change and a failure cost.",
    ),
    "economic-life": Listing(
        "models.economic_life",
        "economic_life",
        "Economic life",
        "How long should we keep this machine?",
        "Its price, its invoices or yearly costs, and what it sells for.",
    ),
    "fleet-replacement": Listing(
        "models.fleet",
        "fleet",
        "Fleet",
        "Which vehicles should go, and is this repair worth it?",
        "The workshop's invoices and the list of vehicles.",
    ),
    "redundancy": Listing(
        "models.redundancy",
        "redundancy",
        "Redundancy",
        "Where does a spare unit buy the most reliability?",
        "Each subsystem's reliability and cost, and a budget.",
    ),
    "spares": Listing(
        "models.spares",
        "spares",
        "Spares",
        "Which spares should we stock?",
        "Each part's life, repair time, lead time and reorder rule.",
    ),
    "plant-overview": Listing(
        "plant.overview",
        "plant_overview",
        "Plant plan",
        "What should this plant change first?",
        "One export of work orders, just as it comes.",
    ),
    "work-orders": Listing(
        "plant.work_orders",
        "work_orders",
        "Work orders",
        "What do our work orders say?",
        "The same export. See its parts and costs, and correct how it was coded.",
    ),
    "trend": Listing(
        "plant.trend",
        "trend",
        "Trends",
        "Are these machines getting better or worse?",
        "Each machine's age at each failure, or an export of work orders.",
    ),
    "stores": Listing(
        "plant.stores",
        "stores",
        "Stores",
        "What should our mins and maxes be?",
        "The stores list, and its movements if you have them.",
    ),
}


def model_named(name: str) -> Model[Any, Any]:
    """Imported on first use, so that no model waits for another's libraries."""
    return import_module(f"wearout.core.{MODELS[name].package}").MODEL


def solve(study: Study | Mapping[str, Any], progress: Progress = no_progress) -> Result:
    """Solve a study. The result is frozen, and the same study always gives the same one."""
    if not isinstance(study, Study):
        study = parse_study(study)
    return model_named(study.model).solve(study, progress)


def fit(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    distribution: str = "weibull",
    assumed_shape: float | None = None,
    confidence: float | None = None,
    **reading: Any,
) -> Result:
    """Fit a life to a file, as `wearout fit` does. `reading` takes that command's other options, such as `sheet`."""
    # Imported here, so that `import wearout` does not wait for SciPy and pandas.
    from wearout.core.records.lives.fitting import fit_files
    from wearout.core.tables.choices import Choices

    options = {"distribution": distribution, "assumed_shape": assumed_shape, "confidence": confidence}
    return fit_files([path] if isinstance(path, str | os.PathLike) else path, Choices(**reading), **options)[0]


def summarise(study: Study, result: Result) -> Summary:
    return model_named(study.model).summarise(study, result)


def load_study(source: str | os.PathLike[str] | Mapping[str, Any]) -> Study:
    """A validated study from a JSON file or a dict. Only a file's tables may be paths, relative to that file.

    Rows set aside in reading those are reported as Python warnings.
    """
    remarks: list[str] = []
    study = parse_study(source) if isinstance(source, Mapping) else read_study(Path(source), remarks)
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return study


def read_study(path: Path, remarks: list[str]) -> Study:
    """What was set aside or assumed in reading the study's tables is added to `remarks`."""
    data = decode_study(read_file(path))
    model = model_named(_model_of(data))
    try:
        for key, read in model.files.items():
            if isinstance(name := data.get(key), str):
                data[key] = read(read_file(path.parent / name), name, data, remarks)
        for key, read_all in model.file_lists.items():
            if names := _file_names(data.get(key)):
                data[key] = read_all([(read_file(path.parent / name), name) for name in names], data, remarks)
    except InputError as error:
        # A question about a file says how to reply with flags, and a study has none.
        raise InputError(getattr(error, "without_flags", str(error))) from None
    study = parse_study(data)
    if study.unconfirmed:
        remarks.extend(unconfirmed_warnings(study, model.levers(study)))
    return study


def files_behind(path: Path) -> list[str]:
    """The names of the files that a study's tables are read from, and then the study's own."""
    data = decode_study(read_file(path))
    model = model_named(_model_of(data))
    tables = [name for key in (*model.files, *model.file_lists) for name in _file_names(data.get(key))]
    return list(dict.fromkeys(Path(name).name for name in (*tables, path.name)))


def _file_names(value: Any) -> list[str]:
    names = value if isinstance(value, list) else [value]
    return names if all(isinstance(name, str) for name in names) else []


def parse_study(data: Mapping[str, Any]) -> Study:
    """Validate a study. This opens no file, so it is safe for what a browser sends."""
    model = model_named(_model_of(data))
    for key in (*model.files, *model.file_lists):
        if _file_names(data.get(key)):
            raise InputError(
                f"{key}: this names a file, which only the command line opens. Put the rows in the study, "
                "or upload that file on the page.",
                key,
            )
    return validate(model.study, data)


@cache
def example(name: str) -> Study:
    """A study from data/examples. Each model's page opens on the one that has the model's name."""
    return load_study(ROOT / "data" / "examples" / f"{name}.json")


def decode_study(content: bytes | str) -> dict[str, Any]:
    if isinstance(content, bytes):
        content = unpacked(content)
        # Packing must not let in more objects and cells than the largest plain file could hold.
        if (
            len(content) > limits.FILE_BYTES
            and 3 * content.count(b"{") + 3 * content.count(b"[") + content.count(b",") > limits.FILE_BYTES
        ):
            raise InputError(f"The study holds more than the limit of {limits.FILE_BYTES // 10**6} million values.")
    if not content.strip():
        raise InputError("The study file is empty.")
    try:
        data = json.loads(content, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"The study is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except ValueError:
        raise InputError("The study cannot be read as JSON text. Save it as UTF-8.") from None
    if not isinstance(data, dict):
        raise InputError('A study is a JSON object, such as {"format": 1, "model": "part-replacement", ...}.')
    _check_nesting(data)
    return data


def encode_study(study: Study) -> str:
    """One key to a line: readable, and a long table stays compact."""
    return _as_text(study.to_dict())


def is_long(study: Study) -> bool:
    """Whether `study_file` packs it."""
    return sum(getattr(value, "written_bytes", 0) for _, value in study) > _LONG_BYTES


def study_file(study: Study) -> bytes:
    """A file that Wearout opens again: plain JSON, or for a long study its tables by column, gzipped."""
    if not is_long(study) and len(content := encode_study(study).encode()) <= limits.FILE_BYTES:
        return content
    tables = {key: value.to_columns() for key, value in study if hasattr(value, "to_columns")}
    content = _as_text(study.model_dump(mode="json", exclude_none=True, exclude=set(tables)) | tables).encode()
    for level in (4, 9) if len(content) <= limits.UNPACKED_BYTES else ():
        if len(packed := gzip.compress(content, level, mtime=0)) <= limits.FILE_BYTES:
            return packed
    raise InputError(
        f"Even packed, this study is past the limit of {limits.FILE_BYTES >> 20} MB, or "
        f"{limits.UNPACKED_BYTES >> 20} MB unpacked, so its file would not open. Save it here instead."
    )


def _as_text(values: Mapping[str, Any]) -> str:
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"
        for key, value in values.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"{key}: this key is given twice. Keep one.")
    return found


def _check_nesting(data: Any) -> None:
    level = [data]
    for _ in range(limits.NESTING):
        inner = (item for outer in level for item in (outer.values() if isinstance(outer, dict) else outer))
        level = [item for item in inner if isinstance(item, dict | list)]
    if level:
        raise InputError(_TOO_DEEP)


def _model_of(data: Mapping[str, Any]) -> str:
    version, name = data.get("format"), data.get("model")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"format: this study has format {version}, from a later Wearout; this one reads format {FORMAT}. "
            "Upgrade Wearout to open it.",
            "format",
        )
    if version != FORMAT or version is True:
        raise InputError(f'format: a study needs "format": {FORMAT}, but it is {quoted(version)}.', "format")
    if not isinstance(name, str) or name not in MODELS:
        choices = listed(list(MODELS), "or")
        raise InputError(
            f"model: must be {choices}, but is {quoted(name)}.{suggestion(str(name), list(MODELS))}", "model"
        )
    return name
