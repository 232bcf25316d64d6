"""Whether mutating the instances that take a rare branch catches more faults in the same time."""

from unittest.mock import patch

import rangeclust as rc
from benchmarks.hiding import SECONDS, passes, thorough
from benchmarks.measure import table, write_page
from rangeclust.verify.campaigns.planners import ranges
from rangeclust.verify.instances.generators import generate
from tests.hiding.rare import RARE, RARE_RIGHT

MISSED = "missed"
VARIANTS = {
    "independent draws": {"mutants": 0, "symmetric": 0},
    "with coincidences": {"mutants": 0, "symmetric": generate.SYMMETRIC_SHARE},
    "and with guidance": {"mutants": ranges.MUTANTS_A_CASE, "symmetric": generate.SYMMETRIC_SHARE},
}


def cases_until_caught(hiding, mutants, symmetric):
    with patch.object(ranges, "MUTANTS_A_CASE", mutants), patch.object(generate, "SYMMETRIC_SHARE", symmetric):
        report, _ = thorough(hiding.function, hiding.scope)
    return report.cases if report.failures else MISSED


def catches():
    for name, hiding in RARE.items():
        by_default = rc.campaign(rc.Scope(**hiding.scope), candidate=hiding.function, fail_fast=True)
        if by_default.failures:  # every variant begins with these cases
            yield name, *[by_default.cases] * (1 + len(VARIANTS))
        else:
            yield name, MISSED, *(cases_until_caught(hiding, **variant) for variant in VARIANTS.values())


def main():
    rows, columns = [], ["default campaign", *VARIANTS]
    details = table(["implementation", *columns], (rows.append(row) or row for row in catches()))
    counts = [sum(row[column] != MISSED for row in rows) for column in range(1, 1 + len(columns))]
    write_page(
        "guidance",
        "Faults that need a coincidence",
        "The implementations of `tests/hiding/rare` have shortcuts that fail on rare small instances. A language model"
        " wrote them without sight of the generators or the guidance, and those were written without sight of them.",
        f"Each meets a default campaign, and three variants of `--thorough` for {SECONDS} s each, with seed 0."
        " The second adds copied and mirrored nodes, equal pieces and regular graphs. The third also mutates the"
        " instances that take a rare branch, and is what `--thorough` does. All three trace the code.",
        table(["", *columns], [[f"caught, of {len(rows)}", *counts]]),
        "The cases until each is caught:",
        details,
        "The right ones, under `--thorough`:",
        table(["implementation", "verdict", "cases", "largest n"], passes(RARE_RIGHT)),
    )
