"""Unrelated parallel machines, with release times. A row holds a task's release time, then its time on each machine."""

from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

import rangeclust as rc
from benchmarks.published.entry import Entry
from rangeclust.spaces import Assignments

TASKS = arrays(int, st.tuples(st.integers(1, 5), st.integers(2, 4)), elements=st.integers(1, 20))


def makespan(tasks, machine_of):
    ends = {}
    for (release, *times), machine in sorted(zip(tasks.tolist(), machine_of)):
        ends[machine] = max(ends.get(machine, 0), release) + times[machine]
    return max(ends.values())


def build(tasks):
    shop = Model()
    machines = [shop.add_machine() for _ in tasks[0, 1:]]
    added = [(shop.add_task(earliest_start=release), times) for release, *times in tasks.tolist()]
    modes = [shop.add_mode(task, machine, time) for task, times in added for machine, time in zip(machines, times)]
    built = CPModel(shop.data())
    return built.model, {(m.task, m.resources[0]): x for m, x in zip(modes, built.variables.mode_vars)}


spec = rc.Spec("CPModel", instances=TASKS, space=lambda t: Assignments(len(t), t.shape[1] - 1), cost=makespan)

ENTRIES = [Entry(spec, build, "CP-SAT", variant="parallel machines")]
