"""Every stated limit gives a refusal that names it, from a process with little memory and processor time to spend."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from wearout.ui.widgets.downloads import xlsx_bytes

resource = pytest.importorskip("resource", reason="This system cannot cap a process.")
MEMORY, SECONDS = 1500 * 2**20, 20
PART = {"name": "Rope", "life": {"kind": "exponential", "mean": 100}, "repair": {"kind": "fixed", "value": 1}}


def study(model, **keys):
    return json.dumps({"format": 1, "model": model, **keys}).encode()


def spares(**keys):
    return study("spares", **{"horizon": 1000, "runs": 10, "seed": 1, "parts": [PART]} | keys)


def redundancy(subsystems, resources):
    uses = {f"resource{place}": 1 for place in range(resources)}
    components = [{"subsystem": f"S{place}", "reliability": 0.9, **uses} for place in range(subsystems)]
    return study("redundancy", components=components, limits=uses)


def workbook_that_unpacks_large():
    content = io.BytesIO(xlsx_bytes(pd.DataFrame({"hours": [1, 2, 3]})))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * (251 * 2**20))
    return content.getvalue()


CASES = {
    "50 MB": ("lives.csv", lambda: b"hours\n" + b"1234567\n" * 6_600_000),
    "250 MB": ("lives.xlsx", workbook_that_unpacks_large),
    "1,000,000": ("lives.csv", lambda: b"hours\n" + b"12\n" * 1_100_000),
    "limit of 1,000,000": ("lives.xls", lambda: b"<table>" + b"<tr><td>1234.5</td></tr>" * 1_100_000),
    "limit of 500": ("lives.csv", lambda: b"hours" + b",other" * 600 + b"\n" + (b"1" + b",2" * 600 + b"\n") * 5),
    "20 levels": (
        "study.json",
        lambda: b'{"format": 1, "model": "spares", "parts": ' + b"[" * 10**5 + b"]" * 10**5 + b"}",
    ),
    "limit of 20": ("study.json", lambda: b'{"format": 1, "model": "spares", "parts": ' + b"[" * 20 + b"]" * 20 + b"}"),
    "1,000": ("study.json", lambda: redundancy(1001, 1)),
    "limit of 10": ("study.json", lambda: redundancy(2, 11)),
    "2,000": ("study.json", lambda: spares(parts=[PART | {"name": f"P{place}"} for place in range(2001)])),
    "500": ("study.json", lambda: spares(machines=501)),
    "1,000,000,": ("study.json", lambda: spares(runs=10**12)),
    "events": ("study.json", lambda: spares(horizon=1e9, runs=10**6)),
}


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


@pytest.mark.parametrize("limit", CASES)
def test_a_limit_is_refused_by_name_under_a_cap(limit, tmp_path):
    name, content = CASES[limit]
    (path := tmp_path / name).write_bytes(content())
    command = [sys.executable, "-m", "wearout", "run" if name.endswith("json") else "fit", path]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped, env=one_thread)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert limit.rstrip(",") in done.stderr
