"""Inputs that defeat pruning, sampling or merging, each at two sizes to show the growth."""

import numpy as np

import rangeclust as rc
from benchmarks.inputs import camera, grid_pairs, normal
from benchmarks.measure import table, timed, write_page

LIMIT = 30


def _rng():
    return np.random.default_rng(0)


VALUES = {
    "normal": normal,
    "sorted": lambda n: np.sort(normal(n)),
    "all tied": lambda n: np.full(n, 0.5),
    "100 distinct": lambda n: _rng().integers(100, size=n) ** 2,
    "uniform": lambda n: _rng().random(n),
    "equally spaced": lambda n: _rng().permutation(np.linspace(0, 1, n)),
    "heavy-tailed": lambda n: _rng().standard_cauchy(n),
    "ten clumps": lambda n: normal(n) + 20 * _rng().integers(10, size=n),
    "past 2⁶⁴": lambda n: _rng().integers(10**9, size=n).astype(object) * 10**20 + np.arange(n).astype(object),
}


def _uniform(pairs, values, weight):
    return values, np.column_stack([*pairs, np.full(len(pairs[0]), weight)])


def _cycle(n):
    return np.arange(n), np.roll(np.arange(n), 1)


def _torus(n):
    return grid_pairs(side := round(n**0.5), side, wrap=True)


def _floats(n, heaviness=1):
    tails, heads = grid_pairs(side := round(n**0.5), side)
    return normal(side * side), np.column_stack([tails, heads, heaviness * _rng().random(len(tails))])


GRAPHS = {
    "uniform cycle, equal values": lambda n: _uniform(_cycle(n), np.zeros(n, int), 1),
    "uniform cycle, distinct values, heavy": lambda n: _uniform(_cycle(n), _rng().permutation(n), 10**7),
    "uniform cycle, distinct values, light": lambda n: _uniform(_cycle(n), _rng().permutation(n), 1),
    "uniform torus, equal values": lambda n: _uniform(_torus(n), np.zeros(n, int), 1),
    "uniform torus, 256 values, heavy": lambda n: _uniform(_torus(n), _rng().integers(256, size=n), 1000),
    "camera, edges ×100": lambda n: camera(round(n**0.5), 100),
    "camera, edges ×10,000": lambda n: camera(round(n**0.5), 10_000),
    "grid, float values and weights": _floats,
    "grid, float values, weights ÷ 100": lambda n: _floats(n, 0.01),
}


def seconds(objective, values, **options):
    took, solution = timed(lambda: rc.solve(rc.Problem(objective, values, **options), "fast", LIMIT), repeats=2)
    return took if solution.proven else f"{solution.reason} at {took:.0f}"


def line_rows():
    runs = [(name, 10) for name in VALUES] + [(name, 3000) for name in ("normal", "equally spaced")]
    for name, k in runs:
        for n in (10**5, 10**6):
            values = VALUES[name](n)
            sums = [seconds(objective, values, k=k) for objective in ("range-sum", "max-range", "normalized-range-sum")]
            yield name, k, n, *sums, seconds("weighted-range-sum", values, gamma="1/2") if k == 10 else ""


def graph_rows():
    for name, make in GRAPHS.items():
        yield name, *(seconds("range-cut", values, edges=edges) for values, edges in map(make, (160**2, 512**2)))


def main():
    write_page(
        "unkind",
        "`fast` on unkind inputs",
        f"Seconds to a proven optimum, from raw arrays, with a time limit of {LIMIT} s.",
        table(["values", "k", "n", "range sum", "max range", "normalized", "weighted (k=2)"], line_rows()),
        table(["range cut, k=2", "n = 25,600", "n = 262,144"], graph_rows()),
    )
