"""The CP-SAT back end. docs/models.md gives the reason for each setting."""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from rangeclust.models.program import Terms
from rangeclust.models.rounding import Backend, IntegerProgram, Outcome
from rangeclust.problems.course import course_of
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import SolverError


def run(program: IntegerProgram, deadline: Deadline) -> Outcome:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    variables = [model.new_int_var(0, upper, "") for upper in program.upper]

    def expression(terms: Terms) -> Any:
        return cp_model.LinearExpr.weighted_sum([variables[v] for v in terms], list(terms.values()))

    for row in program.rows:
        deadline.check()
        low = row.bound if row.sense == "==" else cp_model.INT_MIN
        model.add_linear_constraint(expression(row.terms), low, row.bound)
    model.minimize(expression(program.objective))

    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1  # more are not deterministic
    settings.linearization_level = 2  # below this, the bound on a bisection stays at 0
    settings.absolute_gap_limit = 0
    settings.presolve_inclusion_work_limit = 0  # this presolve step proves wrong optima on large rows
    settings.catch_sigint_signal = False  # its own handler breaks Python's for good
    course = course_of()
    settings.random_seed += course.seed % 2**30
    status = _interruptibly(solver, model, deadline)
    course.count_nodes(solver.num_branches)
    if status == cp_model.INFEASIBLE:
        return Outcome(None, 0, finished=True)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise SolverError(f"CP-SAT failed: {solver.status_name(status)} {model.validate()}")
    if status != cp_model.OPTIMAL and not deadline.expired():
        raise SolverError(f"CP-SAT stopped early: {solver.solution_info()}")
    point = None if status == cp_model.UNKNOWN else [solver.value(v) for v in variables]
    # The integer bound, as `best_objective_bound` is a double.
    return Outcome(point, max(solver.response_proto.inner_objective_lower_bound, 0), status == cp_model.OPTIMAL)


def _interruptibly(solver: Any, model: Any, deadline: Deadline) -> Any:
    """Solve in a thread, so that this one can see the deadline and Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(solver.solve, model)
        try:
            while not future.done() and not deadline.expired():
                wait([future], timeout=min(0.05, deadline.remaining()))
        finally:
            while not future.done():  # a request that comes before the search starts is lost
                solver.stop_search()
                wait([future], timeout=0.01)
    return future.result()


CPSAT = Backend(run, objective_limit=2**44, row_limit=2**30, count_limit=2**30)
