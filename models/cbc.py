"""The CBC back end: the one that PuLP 3 bundles, or else that of OR-Tools. docs/models.md explains each setting."""

import json
import math
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from rangeclust.models import cbc_child
from rangeclust.models.rounding import Backend, IntegerProgram, Outcome
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import MachineError, SolverError
from rangeclust.runtime.guard import CANNOT_RUN, Guard, machine_must
from rangeclust.runtime.posix import IS_POSIX

_GRACE = 1.0  # seconds that CBC gets to write its answer once time is up
_SPARE_BYTES = 8192
_STOPPED_FROM_OUTSIDE = {  # as when memory runs out, or a file may grow no more
    int(known): known.name for known in signal.Signals if known.name in ("SIGHUP", "SIGKILL", "SIGTERM", "SIGXFSZ")
}


def to_pulp(program: IntegerProgram, deadline: Deadline) -> tuple[Any, list[Any]]:
    import pulp

    model = pulp.LpProblem("rangeclust")
    variables = [model.add_variable(n, 0, u, pulp.LpInteger) for n, u in zip(program.names, program.upper)]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)  # PuLP 4, PuLP 3
    model.setObjective(expression([(variables[v], a) for v, a in (program.objective or {0: 0}).items()]))
    for r, row in enumerate(program.rows):
        deadline.check()
        terms = expression([(variables[v], a) for v, a in (row.terms or {0: 0}).items()])
        model.addConstraint(terms == row.bound if row.sense == "==" else terms <= row.bound, f"row_{r}")
    return model, variables


def bundled_cbc() -> str | None:
    """The path of PuLP's own CBC program. PuLP 4 has none."""
    import pulp

    return str(pulp.PULP_CBC_CMD.pulp_cbc_path) if hasattr(pulp, "PULP_CBC_CMD") else None


def run(program: IntegerProgram, deadline: Deadline) -> Outcome:
    path = bundled_cbc()
    return run_in_ortools(program, deadline) if path is None else _run_bundled(path, program, deadline)


def run_in_ortools(program: IntegerProgram, deadline: Deadline) -> Outcome:
    rows = [(list(row.terms.items()), row.sense, row.bound) for row in deadline.watching(program.rows)]
    plain = {"upper": program.upper, "rows": rows, "objective": list(program.objective.items())}
    with machine_must("run CBC"), tempfile.TemporaryDirectory(prefix="rangeclust-") as folder, Guard(folder) as guard:
        source, answer, log = (Path(folder, name) for name in ("model.json", "answer.json", "log.txt"))
        source.write_text(json.dumps(plain))
        seconds = max(deadline.remaining(), 0.01)
        # -P keeps the script's own folder, with its modules' common names, off the path.
        _call([sys.executable, "-P", cbc_child.__file__, str(source), str(answer), str(seconds)], log, deadline, guard)
        _require_answer(answer, log)
        reply = json.loads(answer.read_text())
    point = reply["point"]
    if deadline.expired() or reply["status"] == "stopped":  # as with the other CBC, a proof must be in time
        return Outcome(point, _whole_bound(reply["bound"]) if reply["status"] == "stopped" else 0, finished=False)
    if reply["status"] == "infeasible":
        return Outcome(None, 0, finished=True)
    return Outcome(point, sum(a * point[v] for v, a in program.objective.items()), finished=True)


def _run_bundled(path: str, program: IntegerProgram, deadline: Deadline) -> Outcome:
    import pulp

    model, variables = to_pulp(program, deadline)
    cbc = pulp.COIN_CMD(path=path, msg=False)
    with machine_must("run CBC"), tempfile.TemporaryDirectory(prefix="rangeclust-") as folder, Guard(folder) as guard:
        source, answer, log = (Path(folder, name) for name in ("model.mps", "answer.txt", "log.txt"))
        written = model.writeMPS(str(source), rename=1)
        options = ["-ratio", "0", "-allow", "0"]
        if (seconds := deadline.remaining()) < math.inf:
            options += ["-timeMode", "elapsed", "-sec", str(max(seconds, 0.01))]
        _call([cbc.path, str(source), *options, "-solve", "-solution", str(answer)], log, deadline, guard)
        report = log.read_text(errors="replace")
        _require_answer(answer, log)
        status, values, *_, solution_status = cbc.readsol_MPS(str(answer), model, *written[:3])
    point = [round(values.get(variable.name, 0)) for variable in variables]
    # Near its time limit CBC can report a half-done preprocessing as infeasibility, so a proof must be in time.
    in_time = not deadline.expired()
    if status == pulp.LpStatusInfeasible and in_time:
        return Outcome(None, 0, finished=True)
    # A time-out with an incumbent has the status "Optimal" too; only the solution's status tells them apart.
    if solution_status == pulp.LpSolutionOptimal and in_time:
        return Outcome(point, sum(a * point[v] for v, a in program.objective.items()), finished=True)
    if in_time and "Stopped on time" not in report:
        raise SolverError(f"CBC failed: {report[-300:]}")
    found = solution_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return Outcome(point if found else None, logged_bound(report), finished=False)


def _require_answer(answer: Path, log: Path) -> None:
    if answer.exists():
        return
    if _exit_codes_are_lost():
        raise MachineError(f"CBC wrote no answer, and may have been killed: {_last_words(log)}")
    raise SolverError(f"CBC wrote no answer: {_last_words(log)}")


def _last_words(log: Path) -> str:
    return log.read_text(errors="replace")[-300:]


def logged_bound(report: str) -> int:
    match = re.search(r"^Lower bound:\s+(\d+(?:\.\d*)?)\s*$", report, re.MULTILINE)
    return _whole_bound(float(match[1])) if match else 0


def _whole_bound(bound: float) -> int:
    """CBC's bound, less a margin for its rounding. The objective is an integer."""
    return max(math.ceil(bound * (1 - 1e-6) - 0.01), 0)


def _call(command: list[str], log: Path, deadline: Deadline, guard: Guard) -> None:
    """Run CBC ourselves: PuLP would wait without end, and CBC can overrun its own time limit by far."""
    with log.open("w") as output:
        process = guard.start(command, output)
    try:
        while not _ended(process, 0.05):
            if deadline.expired():
                if not _ended(process, _GRACE / 2) and IS_POSIX:  # Windows cannot send SIGINT
                    process.send_signal(signal.SIGINT)
                if not _ended(process, _GRACE / 2):
                    raise OutOfTime
    finally:
        process.kill()
        process.wait()
    # On a full disk CBC leaves its answer cut short, and says nothing. Then this write fails too.
    log.with_name("room").write_bytes(bytes(_SPARE_BYTES))
    if process.returncode:
        deadline.check()
        if stop := _STOPPED_FROM_OUTSIDE.get(-process.returncode):
            raise MachineError(f"this machine stopped CBC with {stop}")
        if process.returncode in CANNOT_RUN:
            raise MachineError(f"this machine could not run CBC: {_last_words(log)}")
        raise SolverError(f"CBC ended with code {process.returncode}: {_last_words(log)}")


def _exit_codes_are_lost() -> bool:
    """Where SIGCHLD is ignored, every child seems to have ended with code 0."""
    return hasattr(signal, "SIGCHLD") and signal.getsignal(signal.SIGCHLD) is signal.SIG_IGN


def _ended(process: "subprocess.Popen[bytes]", seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


CBC = Backend(run, objective_limit=10**8, row_limit=5 * 10**4, count_limit=10**6)
