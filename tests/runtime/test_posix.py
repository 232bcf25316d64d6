"""Where POSIX is lacking, a command works or says so in one line."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

INSTANCE = '{"objective": "range-cut", "k": 2, "values": [0, 5, 1, 6], "edges": [[0, 1, 10], [2, 3, 10]]}'
MODEL = "rangeclust.verify.formulations.ours:build"
WORKING = [
    "solve instances/a.json",
    "solve instances/a.json --method milp",
    "solve instances/a.json --certificate proof.json",
    "check instances/a.json proof.json",
    "export instances/a.json --to a.lp",
    "verify instances/a.json --model-file a.lp",
    "verify --cases 3 --methods brute,cpsat",
]
REFUSED = {
    "verify --cases 6 --jobs 2": "more than one job",
    "study states --quick --jobs 2": "more than one job",
    "compare instances --jobs 2": "more than one job",
    "verify --candidate builtins:len": "your function",
    f"verify --model {MODEL}": "your function",
    f"verify instances/a.json --model {MODEL}": "your function",
    "compare instances --candidate builtins:len": "your function",
    "verify --candidate-cmd cat": "your command",
    "verify --model-cmd cat": "your command",
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    (folder / "instances").mkdir()
    (folder / "instances/a.json").write_text(INSTANCE)
    lines = [*WORKING, *REFUSED]
    command = [sys.executable, Path(__file__).with_name("without_posix.py"), json.dumps([*map(str.split, lines)])]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return dict(zip(lines, json.loads(done.stdout)))


def test_what_needs_no_process_of_ours_works(outcomes):
    assert {line: outcomes[line] for line in WORKING if outcomes[line][0] != 0} == {}


def test_the_rest_is_refused_in_one_line(outcomes):
    for line, feature in REFUSED.items():
        code, errors = outcomes[line]
        assert code == 2, (line, errors)
        assert re.fullmatch(f"error: running {feature} .*needs a POSIX system.*", errors.splitlines()[-1]), line
