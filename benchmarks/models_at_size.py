"""What a thorough campaign catches among models that are right on every tiny instance."""

import rangeclust as rc
from benchmarks.measure import table, write_page
from tests.formulations import RIGHT_AT_SIZE, WRONG_AT_SIZE

SECONDS = 30


def thorough(build, scope):
    """The report, and the seconds until the last case that passed before any failure."""
    passing = [0.0]

    def note(report):
        if not report.failures:
            passing[0] = sum(tally.seconds for tally in report.tallies.values())

    options = {"thorough": True, "time_budget": SECONDS, "fail_fast": True, "progress": note}
    return rc.campaign(rc.Scope(**scope), model=build, **options), passing[0]


def catches():
    for name, model in WRONG_AT_SIZE.items():
        report, seconds = thorough(*model)
        if report.failures:
            failure = report.failures[0]
            yield name, failure.finding.kind, seconds, failure.problem.n, failure.problem.k
        else:
            yield name, "missed", "", "", ""


def passes():
    for name, model in RIGHT_AT_SIZE.items():
        report, _ = thorough(*model)
        verdict = "passed" if report.ok else report.verdict
        yield name, verdict, report.cases, report.largest_n, sum(report.total.too_slow.values())


def main():
    rows = []
    header = ["model", "finding", "seconds of cases before it", "shrunk n", "shrunk k"]
    details = table(header, (rows.append(row) or row for row in catches()))
    write_page(
        "models_at_size",
        "Models that go wrong only at size",
        "The models of `tests/formulations/at_size.py` were written by a language model that had not seen the check or"
        f" the generators, to be right on 7 values or fewer. Each meets one thorough campaign of {SECONDS} s. The plan"
        " of that campaign was revised after a first run on them, so they are not a held-out set.",
        f"Of {len(rows)} wrong models, it catches {sum(row[1] != 'missed' for row in rows)}.",
        details,
        "The right models, with the cases that were too large to build or decide in time:",
        table(["model", "verdict", "cases", "largest n", "too large"], passes()),
    )
