"""How far method `paper` gets on range cut with k ≥ 3, and how its number of flows grows."""

import time
from dataclasses import dataclass
from unittest import mock

import numpy as np

import rangeclust as rc
from benchmarks.measure import peak_bytes, table, write_page
from rangeclust.fast_algorithms.paper.augmenting_flow import AugmentingFlow
from rangeclust.fast_algorithms.paper.k_range_cut import max_n
from rangeclust.study.instances import CUT_WEIGHTS, FAMILIES, instance
from rangeclust.study.states import BORDERS, INCOME

LIMIT, FAST_LIMIT = 60, 1
REACH = {3: 100, 4: 40, 5: 24}  # n for each k
SEEDS = range(2)
STATES_WEIGHTS = ("1", "10", "100", "1000", "10000")
GROWTH = {3: (25, 50, 100, 200), 4: (10, 20, 40, 80)}
GROWTH_WEIGHT, TIED_WEIGHT = "10", "0.1"


@dataclass
class Run:
    proven: bool
    confirmed: bool  # `fast` proved the same optimum
    seconds: float
    flows: int
    mebibytes: int


def run(problem):
    pinned, flows, solutions = AugmentingFlow.pinned, 0, []

    def counted(*arguments):
        nonlocal flows
        flows += 1
        return pinned(*arguments)

    with mock.patch.object(AugmentingFlow, "pinned", counted):
        start = time.process_time()
        _, peak = peak_bytes(lambda: solutions.append(rc.solve(problem, "paper", LIMIT)))
        seconds = time.process_time() - start
    paper, fast = solutions[0], rc.solve(problem, "fast", FAST_LIMIT)
    assert max(paper.lower_bound, fast.lower_bound) <= min(paper.value, fast.value)
    return Run(paper.proven, paper.proven and fast.proven, seconds, flows, peak // 2**20)


def summary(problems):
    runs = [run(problem) for problem in problems]
    return (
        f"{sum(r.proven for r in runs)} of {len(runs)}",
        sum(r.confirmed for r in runs),
        float(np.median([r.seconds for r in runs])),
        max(r.seconds for r in runs),
        max(r.flows for r in runs),
        max(r.mebibytes for r in runs),
    )


def reach_rows():
    for k, n in REACH.items():
        for family in FAMILIES:
            weights = ["1"] if family == "reduction" else CUT_WEIGHTS
            yield family, k, n, *summary(instance("range-cut", family, n, k, w, s) for w in weights for s in SEEDS)
    for k in (3, 4):
        problems = (rc.read_problem(INCOME, "range-cut", k, graph=BORDERS, cut_weight=w) for w in STATES_WEIGHTS)
        yield "US states", k, 48, *summary(problems)


def tied_rows():
    for k in REACH:
        for n in (max_n(k) * 2 // 3, max_n(k)):
            result = run(instance("range-cut", "tied", n, k, TIED_WEIGHT, 0))
            yield k, n, "proven" if result.proven else "open", result.seconds, result.flows
            if not result.proven:
                break


def growth_rows():
    for k, sizes in GROWTH.items():
        for family in FAMILIES:
            runs = [run(instance("range-cut", family, n, k, GROWTH_WEIGHT, 0)) for n in sizes]
            counts = [f"{r.flows:,}" if r.proven else f"over {r.flows:,}" for r in runs]
            slope = np.polyfit(np.log(sizes), np.log([r.flows for r in runs]), 1)[0]
            yield family, k, " / ".join(map(str, sizes)), " / ".join(counts), float(slope)


def main():
    write_page(
        "fixed_k",
        "Range cut for fixed k",
        f"Method `paper`, [the polynomial algorithm](../docs/fixed-k.md), with a limit of {LIMIT} s by the clock."
        " Times are CPU seconds, which other work on the machine disturbs less. A *flow* is one maximum flow, most"
        " often continued from an earlier one. Memory is the peak of the whole process, with `fast` loaded."
        f" `fast` gets {FAST_LIMIT} s on every instance, and the two brackets always overlap.",
        "## Reach",
        f"The studies' families with {len(SEEDS)} seeds, at the cut weights {', '.join(CUT_WEIGHTS)}; a reduction has"
        f" none. The states are at the cut weights {', '.join(STATES_WEIGHTS)}.",
        table(
            ["family", "k", "n", "proven", "by fast too", "median, s", "slowest, s", "most flows", "MiB"], reach_rows()
        ),
        "## How far `tied` gets",
        f"One seed at cut weight {TIED_WEIGHT}, as in [the study of hardness](hardness.md), up to the size limit.",
        table(["k", "n", "result", "seconds", "flows"], tied_rows()),
        "## Growth in flows",
        f"One seed at cut weight {GROWTH_WEIGHT}. The exponent is the slope of a line fitted to the logarithms.",
        table(["family", "k", "n", "flows", "exponent"], growth_rows()),
    )
