"""What the model check catches, beside a check of the labels that the model's solver returns."""

import rangeclust as rc
from benchmarks.measure import table, write_page
from tests.formulations import RIGHT_MODELS, WRONG_MODELS, labels_by_solver

# Within these limits the solvers are reliable, so a failure of the labels is the model's.
SAFE_FOR_SOLVERS = {"floats": True, "max_value": 1000, "max_n": 6, "families": "plain,negative,fractional"}


def catches():
    for name, (build, scope) in WRONG_MODELS.items():
        report = rc.campaign(rc.Scope(**scope), model=build, fail_fast=True)
        solved = labels_by_solver(build)
        by_labels = rc.campaign(rc.Scope(**SAFE_FOR_SOLVERS | scope), candidate=solved, tolerance=1e-9, fail_fast=True)
        failure = report.failures[0] if report.failures else None
        found = (failure.finding.kind, report.cases, failure.problem.n) if failure else ("missed", "", "")
        yield name, *found, "caught" if by_labels.failures else "missed"


def passes():
    for name, (build, scope) in RIGHT_MODELS.items():
        report = rc.campaign(rc.Scope(**scope), model=build)
        (tally,) = report.tallies.values()
        verdict = "passed" if report.ok else report.verdict
        yield name, verdict, report.seconds, tally.partitions, tally.remarks["rounding"], tally.remarks["solver-wrong"]


def main():
    rows = []
    header = ["model", "finding", "cases", "shrunk n", "labels only"]
    details = table(header, (rows.append(row) or row for row in catches()))
    caught = [row for row in rows if row[1] != "missed"]
    write_page(
        "models",
        "The model check, measured",
        "The models of `tests/formulations` were written by a language model that had not seen the check or the"
        " generators. Each meets one default campaign. The last column solves the model and compares optima instead,"
        " on 200 cases of up to 6 values within ±1,000, where its solver is reliable.",
        f"Of {len(rows)} wrong models, the check catches {len(caught)}, each shrunk to"
        f" {max(row[3] for row in caught)} values or fewer."
        f" Solving them and comparing optima misses {sum(row[4] == 'missed' for row in rows)}.",
        details,
        "The right models, with the cases that needed an allowance and those that their solver got wrong:",
        table(["model", "verdict", "seconds", "partitions", "allowance", "solver wrong"], passes()),
    )
