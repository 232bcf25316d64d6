"""The whole command line on a large CSV file, beside a script that only reads it with pandas."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.inputs import normal
from benchmarks.measure import table, timed, write_page

STYLES = {
    "two decimals": {"float_format": "%.2f"},
    "17 digits": {},
    "quoted names": {"float_format": "%.2f", "quoting": 2},
    "currency with thousands separators": {},
    "semicolons and decimal commas": {"float_format": "%.2f", "sep": ";", "decimal": ","},
}


def seconds(*arguments):
    return timed(partial(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True))[0]


def rows(path):
    for name, n in [*((name, 10**6) for name in STYLES), ("two decimals", 10**7)]:
        frame = pd.DataFrame({"name": np.char.add("item", np.arange(n).astype(str)), "value": 1000 * normal(n)})
        if name.startswith("currency"):
            frame["value"] = frame.value.map("${:,.2f}".format)
        frame.to_csv(path, index=False, **STYLES[name])
        options = {key: value for key, value in STYLES[name].items() if key in ("sep", "decimal")}
        ours = seconds("-m", "rangeclust", "solve", path, "-k", "10")
        theirs = seconds("-c", f"import pandas; pandas.read_csv({path!r}, **{options})")
        yield name, n, ours, theirs, ours / theirs


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_page(
            "reading",
            "Reading a large table",
            "`rangeclust solve FILE -k 10` on a column of names and one of values, from start to exit, beside a script"
            " that imports pandas and reads the file.",
            table(["file", "rows", "rangeclust, s", "pandas, s", "ratio"], rows(str(Path(folder, "table.csv")))),
        )
