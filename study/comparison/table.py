"""From the runs to the table: each run beside the best that any has found on its instance."""

import csv
import io
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd

from rangeclust.formats.files import write_atomically
from rangeclust.formats.tables.labels import as_text
from rangeclust.problems.exact.numbers import exact_text, parse, readable, to_float
from rangeclust.runtime.printing import aligned
from rangeclust.study.comparison.log import FORMAT
from rangeclust.study.definition import Frame, Record

COLUMNS = ["instance", "method", "seed", "status", "value", "lower_bound", "ratio", "seconds", "finding"]
COLUMNS += ["reason", "nodes", "root_bound", "compile_seconds"]
_EXACT = ("value", "lower_bound", "root_bound")
PROVEN = ("optimal", "infeasible")


def table_of(runs: list[Record]) -> Frame:
    rows: list[Record] = [
        {key: run.get(key) for key in COLUMNS} | {key: _number(run.get(key)) for key in _EXACT} for run in runs
    ]
    best: dict[str, Record] = {}
    for row in rows:
        known = best.get(row["instance"])
        if row["value"] is not None and (known is None or row["value"] < known["value"]):
            best[row["instance"]] = row
    rows = [_beside(row, best.get(row["instance"])) for row in rows]
    types = {"seed": int, "ratio": float, "seconds": float, "nodes": float, "compile_seconds": float}
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object).astype(types)


def _number(text: str | None) -> Fraction | float | None:
    if text is None:
        return None
    return math.inf if text == "inf" else parse(text, "a stored value")


def _beside(row: Record, best: Record | None) -> Record:
    """A partition that exists refutes any bound above its cost, so the blame is never in doubt."""
    if best is None:
        return row
    least = best["value"]
    if row["value"] is not None:
        row = row | {"ratio": _ratio(row["value"], least)}
    if row["lower_bound"] <= least:
        return row
    claim = f"not-optimal: it claims that nothing costs less than {readable(row['lower_bound'])}"
    if row["status"] == "infeasible":
        claim = "wrongly-infeasible: it claims that there is no partition"
    return row | {"status": "refuted", "finding": f"{claim}, but {best['method']} has one that costs {readable(least)}"}


def _ratio(value: Fraction, least: Fraction) -> float:
    if value == least:
        return 1.0
    return to_float(value / least) if least else math.inf


def write_table(table: Frame, path: Path) -> None:
    text = io.StringIO()
    rows = ([FORMAT, *map(_cell, row)] for row in table.itertuples(index=False))
    csv.writer(text, lineterminator="\n").writerows([["format", *table.columns], *rows])
    write_atomically(path, text.getvalue())


def _cell(entry: Any) -> Any:
    if pd.isna(entry):
        return ""
    if isinstance(entry, Fraction):
        return exact_text(entry)
    return as_text(entry) if isinstance(entry, str) else entry


def summary(table: Frame) -> str:
    """One line a method, and then each finding."""
    lines = [["method", "runs", "proven", "best known", "worst ratio", "median seconds", "findings"]]
    for method, runs in table.groupby("method", sort=False):
        counts = len(runs), runs.status.isin(PROVEN).sum(), (runs.ratio == 1).sum()
        worst = "-" if runs.ratio.isna().all() else f"{runs.ratio.max():.4g}"
        lines.append(
            [method, *map(str, counts), worst, f"{runs.seconds.median():.3g}", str(runs.finding.notna().sum())]
        )
    findings = [f"{r.instance}, {r.method}, seed {r.seed}: {r.finding}" for r in table.itertuples() if r.finding]
    return "\n\n".join([aligned(lines), *findings])
