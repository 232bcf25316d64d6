"""Turns a model into a candidate, which shows a check nothing but labels."""

from functools import partial

import pulp
from ortools.sat.python import cp_model


def labels_by_solver(build):
    """A picklable candidate that solves the model on its own solver, and returns labels or None."""
    return partial(_labels, build)


def _labels(build, problem):
    model, x = build(problem)[:2]
    value_of = _solve_pulp(model) if isinstance(model, pulp.LpProblem) else _solve_cpsat(model)
    if value_of is None:
        return None
    columns = [max(range(len(row)), key=lambda c: value_of(row[c])) for row in x]
    if len(x[0]) == problem.k:
        return columns
    used = sorted(set(columns))
    return [used.index(column) for column in columns]


def _solve_pulp(model):
    solver = pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False)
    return pulp.value if model.solve(solver) == pulp.LpStatusOptimal else None


def _solve_cpsat(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {model.validate()}")
    return solver.value if status == cp_model.OPTIMAL else None
