"""Whether mutating the instances that take a rare branch catches more faults in the same time."""

from itertools import product
from unittest.mock import patch

from benchmarks.hiding import SECONDS, thorough
from benchmarks.measure import table, write_page
from rangeclust.verify.campaigns import loop
from rangeclust.verify.campaigns.planners import ranges
from tests.hiding.rare import RARE

SEEDS = (1, 2)
MISSED = "missed"
VARIANTS = {"unguided": {"MUTANTS_A_CASE": 0, "TRACED_EVERY": 7}, "guided": {"MUTANTS_A_CASE": ranges.MUTANTS_A_CASE}}


def cases_until_caught(hiding, seed, settings):
    with patch.multiple(ranges, **settings), patch.multiple(loop, SHRINK_SECONDS=0, LARGE_SHRINK_SECONDS=0):
        report, _ = thorough(hiding.function, hiding.scope, seed)
    return report.cases if report.failures else MISSED


def main():
    runs = list(product(SEEDS, VARIANTS))
    columns = [f"{variant}, seed {seed}" for seed, variant in runs]
    rows = []
    catches = (
        [name, *(cases_until_caught(hiding, seed, VARIANTS[variant]) for seed, variant in runs)]
        for name, hiding in RARE.items()
    )
    details = table(["implementation", *columns], (rows.append(row) or row for row in catches))
    counts = [sum(row[column] != MISSED for row in rows) for column in range(1, 1 + len(columns))]
    write_page(
        "guidance",
        "Coverage guidance",
        "The implementations of `tests/hiding/rare` have shortcuts that fail on rare small instances. A language model"
        " wrote them without sight of the generators or the guidance, and those were written without sight of them.",
        f"Each meets `--thorough` for {SECONDS} s. Guided, it traces every small case, and mutates those that take a rare"
        " branch. Unguided, it mutates none, and saves time by tracing only one in seven after the first 200.",
        table(["", *columns], [[f"caught, of {len(rows)}", *counts]]),
        "The cases until each is caught:",
        details,
    )
