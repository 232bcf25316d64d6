"""Running every entrant on every instance and seed."""

import hashlib
import json
import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice, product
from pathlib import Path
from typing import Any

from rangeclust.formats.files import FilePath
from rangeclust.formats.instance import to_instance
from rangeclust.formats.load import read_problem
from rangeclust.methods.solve import checked_seed, method_named
from rangeclust.problems.problem import Problem
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InputError, quoted
from rangeclust.study.comparison.entrants import Entrant, Heuristic, OurMethod, UsersModel
from rangeclust.study.comparison.log import RunLog
from rangeclust.study.comparison.table import table_of, write_table
from rangeclust.study.definition import Frame, Record
from rangeclust.study.machine import machine, versions
from rangeclust.verify.execution.executor import run_tasks

Functions = Mapping[str, str | Callable[..., Any]]

_MOST_SEEDS = 10**7  # every run is kept in memory, at over 1 kB


def compare(
    instances: Mapping[str, Problem] | FilePath,
    methods: Sequence[str] | None = None,
    *,
    candidates: Functions | None = None,
    models: Functions | None = None,
    time_limit: float = 10.0,
    seeds: Iterable[int] = (0,),
    out: FilePath | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] = lambda status: None,
) -> Frame:
    """Run our `methods`, your functions and your models on each instance and seed, and return one row a run.

    `instances` maps names to problems, or is a folder of instance files. With no `methods`, it runs `auto`.
    Every answer is scored again. An invalid one, or a claim that another run refutes, is a `finding` in its row.
    With `out`, finished runs are kept in that folder, and the same call goes on from them.
    """
    problems = _problems(instances)
    seeds = _seeds(seeds)
    if time_limit is None or not 0 < Deadline(time_limit).remaining() < 10**6:
        raise InputError(f"the time limit is {quoted(time_limit)}, but must be between 0 and 1,000,000 seconds")
    log = RunLog(None if out is None else Path(out))
    with ExitStack() as stack:
        entrants = _entrants(methods, candidates or {}, models or {}, float(time_limit), stack)
        digests = {name: _digest(to_instance(problem)) for name, problem in problems.items()}
        # A function's process serves all its runs before the next one's starts.
        runs = [
            (instance, method, seed, _digest([digests[instance], float(time_limit), entrant.version]))
            for (method, entrant), instance, seed in product(entrants.items(), problems, seeds)
        ]
        missing = [run for run in runs if log.find(*run) is None]
        if changed := sum(log.has_in_any_setting(*run[:3]) for run in missing):
            note = "%d of the stored runs are made again, since their instance, time limit or code has changed"
            logging.getLogger("rangeclust").warning(note, changed)
        tasks = (partial(_run, entrants[method], problems[name], seed) for name, method, seed, _ in missing)
        results = stack.enter_context(closing(run_tasks(tasks, jobs, scheduler)))
        for done, (run, row) in enumerate(zip(missing, results), len(runs) - len(missing) + 1):
            log.add(dict(zip(("instance", "method", "seed", "setting"), run)) | {"time_limit": float(time_limit)} | row)
            progress(f"{done:,} of {len(runs):,} runs")
    order = {name: place for place, name in enumerate(problems)}
    table = table_of(list(filter(None, (log.find(*run) for run in sorted(runs, key=lambda run: order[run[0]])))))
    if out is not None:
        write_table(table, Path(out, "table.csv"))
    return table


def _run(entrant: Entrant, problem: Problem, seed: int) -> Record:
    return entrant.run(problem, seed) | {"versions": versions(), "machine": machine()}


def _digest(document: Any) -> str:
    return hashlib.sha256(json.dumps(document).encode()).hexdigest()[:16]


def _seeds(seeds: Iterable[int]) -> list[int]:
    given: Sequence[int] = []
    if isinstance(seeds, range):
        given = seeds
    elif isinstance(seeds, Iterable):
        given = list(islice(seeds, _MOST_SEEDS + 1))
    if not given:
        raise InputError("seeds must list one seed or more, as range(3) does")
    if given[_MOST_SEEDS:]:
        raise InputError(f"there can be {_MOST_SEEDS:,} seeds at most")
    return list(dict.fromkeys(map(checked_seed, given)))


def _problems(instances: Mapping[str, Problem] | FilePath) -> dict[str, Problem]:
    if isinstance(instances, str) or hasattr(instances, "__fspath__"):
        folder = Path(instances)
        if not folder.is_dir():
            raise InputError(f"{folder} is no folder of instances")
        instances = {path.stem: read_problem(path) for path in sorted(folder.glob("*.json"))}
    if not isinstance(instances, Mapping) or not all(isinstance(problem, Problem) for problem in instances.values()):
        raise InputError(f"instances must map names to problems, or be a folder, not {quoted(instances)}")
    problems = {str(name): problem for name, problem in instances.items()}
    if not problems or len(problems) < len(instances):
        raise InputError("there must be instances to compare on, each with a name of its own; in a folder, *.json")
    return problems


def _entrants(
    methods: Sequence[str] | None, candidates: Functions, models: Functions, time_limit: float, stack: ExitStack
) -> dict[str, Entrant]:
    if not isinstance(candidates, Mapping) or not isinstance(models, Mapping):
        raise InputError('candidates and models must map names to functions, as {"mine": f} does')
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",") if name.strip()]
    makers: list[tuple[str, Callable[[], Entrant]]] = []
    for name in ["auto"] if methods is None else dict.fromkeys(methods):
        if name != "auto":
            method_named(name)
        makers.append((name, partial(OurMethod, name, time_limit)))
    makers += [(str(name), partial(Heuristic, function, time_limit)) for name, function in candidates.items()]
    makers += [(str(name), partial(UsersModel, build, time_limit)) for name, build in models.items()]
    names = [name for name, _ in makers]
    if not names or len(set(names)) < len(names):
        raise InputError(f"there must be something to compare, each with a name of its own, not {quoted(names)}")
    return {name: stack.enter_context(closing(make())) for name, make in makers}
