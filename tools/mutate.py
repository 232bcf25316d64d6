"""Plant small faults in the files that decide a verdict, and show those that no test notices.

`make mutate` runs this. Cosmic Ray makes the mutants. Its own runner would edit the checkout and start a new
interpreter for each, so they go into a copy of the package, and the tests run in a fork of this process.
"""

import argparse
import difflib
import importlib
import importlib.util
import json
import multiprocessing
import os
import re
import shutil
import signal
import sys
import tempfile
import tomllib
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random

import pytest
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).resolve().parent.parent
CONFIG = tomllib.loads((ROOT / "tools" / "mutate.toml").read_text())
SLOW_IMPORTS = ["hypothesis.strategies", "numba", "ortools.sat.python.cp_model", "pandas", "pulp", "scipy.sparse", "z3"]
# A mutant hangs if a test takes this many seconds, plus this many times what it took before.
GRACE, SLOWDOWN = 20, 5


@dataclass(frozen=True)
class Mutant:
    file: str
    source: str
    operator: str
    occurrence: int

    def code(self) -> str:
        return mutate_code(self.source, get_operator(self.operator)(), self.occurrence)

    def diff(self) -> str:
        before, after = self.source.splitlines(), self.code().splitlines()
        return "\n".join(difflib.unified_diff(before, after, self.file, self.operator, n=0, lineterm=""))


def mutants_of(file: str) -> list[Mutant]:
    source = (ROOT / file).read_text()
    nodes = list(ast_nodes(get_ast(source)))
    mutants = []
    for name in sorted(operator_names()):
        if any(re.fullmatch(f"core/({pattern})", name) for pattern in CONFIG["operators"]):
            operator = get_operator(name)()
            places = [place for node in nodes for place in operator.mutation_positions(node)]
            mutants += [Mutant(file, source, name, occurrence) for occurrence in range(len(places))]
    return mutants


class QuickestFirst:
    """A pytest plugin. It orders the tests by their seconds for each kill, and ends the process if one hangs."""

    def __init__(self, seconds: dict[str, float], kills: Counter[str], record: Path) -> None:
        self.seconds, self.kills, self.record = seconds, kills, record
        self.is_baseline = not seconds

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items.sort(key=lambda item: self.seconds.get(item.nodeid, 0) / (1 + 10 * self.kills[item.nodeid]))

    def pytest_collection(self) -> None:
        self._allow(GRACE)

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self._allow(self.seconds.get(nodeid, 0))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self.is_baseline:
            self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration
        if report.failed:
            self.kills[report.nodeid] += 1

    def pytest_sessionfinish(self) -> None:
        self.record.write_text(json.dumps([self.seconds, self.kills]))

    def _allow(self, usual_seconds: float) -> None:
        if not self.is_baseline:
            signal.alarm(GRACE + round(SLOWDOWN * usual_seconds))

    def learn_from_fork(self) -> None:
        with suppress(FileNotFoundError):
            seconds, kills = json.loads(self.record.read_text())
            self.seconds, self.kills, self.is_baseline = seconds, Counter(kills), False


def run_pytest(tests: list[str], plugin: QuickestFirst, scratch: Path) -> None:
    os.setpgrp()
    with (scratch / "log").open("w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    options = ["-qx", "--tb=line", "--assert=plain", "-p", "no:cacheprovider", f"--basetemp={scratch / 'tests'}"]
    sys.exit(pytest.main([*options, *tests], plugins=[plugin]))


def outcome_of(tests: list[str], plugin: QuickestFirst, scratch: Path) -> str:
    fork = multiprocessing.get_context("fork").Process(target=run_pytest, args=(tests, plugin, scratch))
    fork.start()
    try:
        fork.join()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(fork.pid, signal.SIGKILL)  # with whatever the tests left running
    plugin.learn_from_fork()
    return {0: "survived", -signal.SIGALRM: "hung"}.get(fork.exitcode, "killed")


def write_module(path: Path, code: str) -> None:
    path.write_text(code)
    # Bytecode counts as fresh while the file's size and its time in whole seconds are the same.
    Path(importlib.util.cache_from_source(path)).unlink(missing_ok=True)


def matching(patterns: list[str]) -> list[str]:
    return [str(path.relative_to(ROOT)) for pattern in patterns for path in sorted(ROOT.glob(pattern))]


def try_target(name: str, size: int, seed: int, scratch: Path) -> list[str]:
    """Print each survivor of a sample, and return a line of counts for each file."""
    files, tests = matching(CONFIG["targets"][name]["files"]), matching(CONFIG["targets"][name]["tests"])
    if not files or not tests:
        sys.exit(f"tools/mutate.toml: {name} matches no file or no test")
    mutants = [mutant for file in files for mutant in mutants_of(file)]
    sample = Random(seed).sample(mutants, len(mutants))[:size]

    print(f"{name}: {len(sample)} of {len(mutants)} mutants, after one run without any", file=sys.stderr)
    plugin = QuickestFirst({}, Counter(), scratch / f"{name}.json")
    if outcome_of(tests, plugin, scratch) != "survived":
        sys.exit(f"{(scratch / 'log').read_text()}\n{name}: the tests fail without a mutant")

    counts = {file: Counter() for file in files}
    with suppress(KeyboardInterrupt):  # Ctrl-C ends this target, and keeps its counts
        for number, mutant in enumerate(sample, 1):
            copy = scratch / "rangeclust" / mutant.file
            try:
                write_module(copy, mutant.code())
                outcome = outcome_of(tests, plugin, scratch)
            finally:
                write_module(copy, mutant.source)
            counts[mutant.file][outcome] += 1
            print(f"{name} {number}/{len(sample)}: {outcome}", file=sys.stderr)
            if outcome == "survived":
                print(mutant.diff(), flush=True)
    in_all = Counter(mutant.file for mutant in mutants)
    return [
        f"{file}: {in_all[file]} mutants, {count.total()} tried, "
        f"{count['killed']} killed, {count['hung']} hung, {count['survived']} survived"
        for file, count in counts.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"by default all: {', '.join(CONFIG['targets'])}")
    parser.add_argument("--sample", type=int, default=40, help="the most mutants to try for each target")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.targets:
        if name not in CONFIG["targets"]:
            parser.error(f"{name} is none of {', '.join(CONFIG['targets'])}")
    if options.sample < 1:
        parser.error("the sample must be 1 or more")

    os.chdir(ROOT)
    for module in SLOW_IMPORTS:
        importlib.import_module(module)
    with tempfile.TemporaryDirectory(prefix="rangeclust-mutants-") as scratch:
        # The editable install is a tree of links, which the copy follows.
        installed = Path(importlib.util.find_spec("rangeclust").origin).parent
        shutil.copytree(installed, Path(scratch, "rangeclust"))
        sys.path.insert(0, scratch)
        os.environ["PYTHONPATH"] = scratch
        for name in options.targets or CONFIG["targets"]:
            print("\n".join(try_target(name, options.sample, options.seed, Path(scratch))), flush=True)


if __name__ == "__main__":
    main()
