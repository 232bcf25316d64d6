"""NP-hard instances from public data. docs/architecture.md says where the files come from."""

import os
import tempfile
from pathlib import Path

import rangeclust as rc
from benchmarks.measure import ROOT

DATA = Path(os.environ.get("RANGECLUST_DATA", ROOT.parent / "shared" / "data"))
STATES = ROOT / "examples" / "us-states"
NORMALIZED = "normalized-range-cut"
COUNTY_CASES = [
    *[("range-cut", 3, weight) for weight in ("0.01", "1", "30")],
    ("range-cut", 5, "1"),
    *[(NORMALIZED, 2, weight) for weight in ("0.001", "0.1", "10")],
    *[(NORMALIZED, 3, weight) for weight in ("0.001", "0.1")],
]


def states(objective, k, cut_weight):
    return rc.read_problem(STATES / "income.csv", objective, k, graph=STATES / "borders.csv", cut_weight=cut_weight)


def counties(objective, k, cut_weight):
    folder = DATA / "us-counties"
    options = {"column": "per_mille", "id_column": "fips", "graph": folder / "borders.csv", "cut_weight": cut_weight}
    return rc.read_problem(folder / "unemployment.csv", objective, k, **options)


def bisection(name):
    """The paper's reduction of a graph of the 10th DIMACS Challenge, or of the de Bruijn graph on 7 bits."""
    if name == "de Bruijn 7":
        pairs = {tuple(sorted((i, (2 * i + bit) % 128))) for i in range(128) for bit in (0, 1)}
        return rc.reduce_bisection(128, sorted((i, j) for i, j in pairs if i != j))
    path = DATA / "graphs" / f"{name}.graph"
    n = next(int(line.split()[0]) for line in path.read_text().splitlines() if not line.startswith("%"))
    with tempfile.TemporaryDirectory() as folder:
        values = Path(folder, "values.txt")
        values.write_text("0\n" * n)
        return rc.reduce_bisection(n, rc.read_problem(values, "range-cut", graph=path).edges)
