"""The lowest versions that we allow. `make lowest` runs these tests on them."""

import os
import signal
import threading
import tomllib
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations.decider import Decider
from rangeclust.verify.formulations.system import Affine, System

ROOT = Path(__file__).parents[1]


def versions(lines, operator):
    return {
        requirement.name: next(Version(s.version) for s in requirement.specifier if s.operator == operator)
        for requirement in map(Requirement, lines)
    }


def test_the_lowest_pins_are_the_floors():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    floors = versions([*project["dependencies"], *extras], ">=")
    pins = versions((ROOT / ".ci/lowest.txt").read_text().splitlines(), "==")
    assert {name: pins.get(name) for name in floors} == floors, "run `make pins`, and raise a floor that it cannot meet"


def test_a_missing_argument_is_named(cli):
    done = cli("solve")
    assert done.returncode == 2
    assert "Missing argument" in done.stderr


def test_help_describes_the_argument_and_escapes_nothing(cli):
    text = cli("solve", "--help").stdout
    assert "An instance, a table" in text
    assert "\\[" not in text


@pytest.mark.parametrize("question", [Decider.exists, Decider.culprits])
def test_ctrl_c_gets_through_z3(question):
    """Z3 takes very long to see that 21 pigeons do not fit into 20 holes. Left to itself, it swallows the signal."""
    pigeons, holes = range(21), range(20)
    declarations = "".join(f"(declare-const in_{p}_{h} Bool)" for p in pigeons for h in holes)
    housed = ["(or " + " ".join(f"in_{p}_{h}" for h in holes) + ")" for p in pigeons]
    alone = [f"(not (and in_{p}_{h} in_{q}_{h}))" for p, q in combinations(pigeons, 2) for h in holes]
    decider = Decider(System((), (), Affine()), Fraction(1), declarations, Deadline(20))
    ctrl_c = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            ctrl_c.start()
            question(decider, *housed, *alone)
    finally:
        ctrl_c.cancel()
        signal.signal(signal.SIGINT, before)
