"""How far method `paper` gets on range cut with k ≥ 3, and how its number of flows grows."""

import time
from dataclasses import dataclass
from unittest import mock

import numpy as np

import rangeclust as rc
from benchmarks.measure import peak_bytes, table, write_page
from rangeclust.fast_algorithms.paper.augmenting_flow import AugmentingFlow
from rangeclust.fast_algorithms.paper.k_range_cut import max_n
from rangeclust.methods.solve import solve_by
from rangeclust.runtime.deadline import Deadline
from rangeclust.study.instances import CUT_WEIGHTS, FAMILIES, instance
from rangeclust.study.states import BORDERS, INCOME

LIMIT, FAST_LIMIT = 60, 1
REACH = {3: 100, 4: 40, 5: 24}  # n for each k
SEEDS = range(2)
STATES_WEIGHTS = ("1", "10", "100", "1000", "10000")
GROWTH = {3: (25, 50, 100), 4: (10, 20, 40)}
GROWTH_WEIGHT, GROWTH_SEEDS = "100", range(3)


class CpuDeadline(Deadline):
    """So that other work on the machine does not decide what is proven."""

    def __init__(self, seconds):
        super().__init__()
        self.cpu_end, self.looks = time.process_time() + seconds, 0

    def expired(self):
        self.looks += 1
        return self.looks % 1000 == 0 and time.process_time() >= self.cpu_end  # that clock is slow to read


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
        _, peak = peak_bytes(lambda: solutions.append(solve_by(problem, "paper", CpuDeadline(LIMIT))))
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
        for weight, n in (("0.1", max_n(k)), ("10", 2 * REACH[k])):
            result = run(instance("range-cut", "tied", n, k, weight, 0))
            yield k, weight, n, "proven" if result.proven else "open", result.seconds, result.flows


def median_flows(family, n, k):
    runs = [run(instance("range-cut", family, n, k, GROWTH_WEIGHT, seed)) for seed in GROWTH_SEEDS]
    assert all(r.proven for r in runs)
    return int(np.median([r.flows for r in runs]))


def growth_rows():
    for k, sizes in GROWTH.items():
        for family in FAMILIES:
            flows = [median_flows(family, n, k) for n in sizes]
            slope = np.polyfit(np.log(sizes), np.log(flows), 1)[0]
            yield family, k, " / ".join(map(str, sizes)), " / ".join(f"{count:,}" for count in flows), f"{slope:.1f}"


def main():
    write_page(
        "fixed_k",
        "Range cut for fixed k",
        f"Method `paper`, [the polynomial algorithm](../docs/fixed-k.md), with a limit of {LIMIT} s."
        " Its times and its limit are CPU seconds, since the machine had other work. A *flow* is one maximum flow, most"
        " often continued from an earlier one. Memory is the peak of the whole process, with `fast` loaded."
        f" `fast` gets {FAST_LIMIT} s by the clock on every instance, and the two brackets always overlap.",
        "## Reach",
        f"The studies' families with {len(SEEDS)} seeds, at the cut weights {', '.join(CUT_WEIGHTS)}; a reduction has"
        f" none. The states are at the cut weights {', '.join(STATES_WEIGHTS)}.",
        table(
            ["family", "k", "n", "proven", "by fast too", "median, s", "slowest, s", "most flows", "MiB"], reach_rows()
        ),
        "## How far `tied` gets",
        "One seed: at the size limit with the cut weight of [the study of hardness](hardness.md), and at twice the"
        " sizes above with heavy edges.",
        table(["k", "cut weight", "n", "result", "seconds", "flows"], tied_rows()),
        "## Growth in flows",
        f"The median of {len(GROWTH_SEEDS)} seeds at cut weight {GROWTH_WEIGHT}, where the lemma rules out the fewest"
        " windows. The exponent is the slope of a line fitted to the logarithms.",
        table(["family", "k", "n", "flows", "exponent"], growth_rows()),
    )
