"""Runs the CBC that OR-Tools holds, as a program: `python cbc_child.py PROGRAM.json ANSWER.json SECONDS`.

It stands in for the CBC program, which PuLP 4 no longer bundles. It imports nothing of ours, so that it starts quickly.
"""

import json
import math
import signal
import sys
from pathlib import Path
from typing import Any


def solve(program: dict[str, Any], seconds: float) -> dict[str, Any]:
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("CBC")
    if solver is None:
        sys.exit("this build of OR-Tools holds no CBC")
    variables = [solver.IntVar(0, upper, f"v{v}") for v, upper in enumerate(program["upper"])]
    for terms, sense, bound in program["rows"]:
        row = solver.Constraint(bound if sense == "==" else -math.inf, bound)
        for v, factor in terms:
            row.SetCoefficient(variables[v], factor)
    objective = solver.Objective()
    for v, factor in program["objective"]:
        objective.SetCoefficient(variables[v], factor)
    if seconds < math.inf:
        solver.SetTimeLimit(math.ceil(1000 * seconds))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    statuses = {solver.OPTIMAL: "optimal", solver.INFEASIBLE: "infeasible"}
    statuses |= {solver.FEASIBLE: "stopped", solver.NOT_SOLVED: "stopped"}
    status = solver.Solve(parameters)
    if status not in statuses:
        sys.exit(f"OR-Tools gave the status {status}")
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return {"status": statuses[status], "point": None, "bound": 0}
    point = [round(variable.solution_value()) for variable in variables]
    return {"status": statuses[status], "point": point, "bound": objective.BestBound()}


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a late answer must still be written; the parent kills us
    source, answer, seconds = sys.argv[1:]
    Path(answer).write_text(json.dumps(solve(json.loads(Path(source).read_text()), float(seconds))))
