"""What the model check catches on other problems than ours, and what it costs on right models."""

import rangeclust as rc
from benchmarks.measure import isolated, peak_bytes, table, write_page
from tests.specs import RIGHT, WRONG

CAMPAIGNS = {"default": {}, "thorough": {"thorough": True, "time_budget": 30}}


def catch(name):
    spec, build = WRONG[name]
    for campaign, options in CAMPAIGNS.items():
        report = rc.campaign(spec, model=build, fail_fast=True, **options)
        if report.failures:
            failure = report.failures[0]
            return name, spec.name, campaign, failure.finding.kind, report.cases, failure.problem.n, report.seconds
    return name, spec.name, "missed", "", report.cases, "", report.seconds


def check_right(name):
    spec, build = RIGHT[name]
    reports = []
    _, peak = peak_bytes(lambda: reports.append(rc.campaign(spec, model=build)))
    (report,) = reports
    (tally,) = report.tallies.values()
    verdict = "passed" if report.ok else report.verdict
    complete = tally.cases - tally.sampled
    return name, spec.name, verdict, report.seconds, complete, tally.sampled, tally.largest_n, peak // 2**20


def main():
    rows = []
    header = ["model:slip", "spec", "caught by", "finding", "cases", "shrunk n", "seconds"]
    catches = table(header, (rows.append(row) or row for row in map(catch, WRONG)))
    caught_by = [row[2] for row in rows]
    header = ["model", "spec", "verdict", "seconds", "complete", "sampled", "largest n", "peak MiB"]
    passes = table(header, (isolated(check_right, name) for name in RIGHT))
    write_page(
        "specs",
        "Models of other problems, measured",
        "The specs and models of `tests/specs` were written by a language model without sight of the check. Each wrong"
        " model meets a default campaign that stops at its first failure, and if that misses, a thorough one of 30 s."
        " Cases and seconds are those of the last campaign.",
        f"Of {len(rows)} wrong models, the default campaign catches {caught_by.count('default')} and the thorough one"
        f" {caught_by.count('thorough')} more. Missed: {caught_by.count('missed')}.",
        catches,
        "Each right model meets one default campaign, in a process of its own. A case is complete if every solution"
        " was priced.",
        passes,
    )
