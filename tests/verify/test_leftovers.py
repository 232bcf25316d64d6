"""A candidate leaves no process behind, and its logs are neither held against it nor hoarded."""

import os
import subprocess
import sys
import tracemalloc
from contextlib import closing
from pathlib import Path

import pytest

import rangeclust as rc
from rangeclust.verify.candidates.running import Command, Function
from rangeclust.verify.formulations.readers.files.command import model_from

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has subreapers")

PROBLEM = rc.Problem("range-sum", [0, 1, 5], k=2)
LABELS = [0, 0, 1]
ANSWER = "echo '{\"labels\": [0, 0, 1]}'"
LOG = "yes 'a line of a log' | head -c 70000000"
MODEL = "Minimize\n x\nEnd\n"
WAYS_OUT = ["{} &", "timeout 600 {} &", "setsid {} &", "nohup {} &", "(env -i setsid {} &);"]


def escaping(pids):
    """A script that starts a sleeper in each way, and ends once all have written down their ids."""
    sleeper = f"/bin/sh -c 'echo $$ >> {pids}; exec sleep 600'"
    starts = " ".join(way.format(sleeper) for way in WAYS_OUT)
    return f": > {pids}; {starts} until [ $(wc -l < {pids}) = {len(WAYS_OUT)} ]; do sleep 0.01; done"


def survivors(pids):
    started = pids.read_text().split()
    assert len(started) == len(WAYS_OUT)
    return [pid for pid in started if Path("/proc", pid).exists()]


@pytest.fixture
def bystander():
    with subprocess.Popen(["sleep", "600"]) as process:
        yield
        was_spared = process.poll() is None
        process.kill()
    assert was_spared


@pytest.mark.parametrize(("end", "fault"), [(ANSWER, None), ("exit 1", "crash"), ("sleep 600", "hang")])
def test_a_command_leaves_no_process(end, fault, tmp_path, bystander):
    with closing(Command(f"{escaping(tmp_path / 'pids')}; {end}", 3 if fault == "hang" else 60)) as command:
        assert command(PROBLEM).fault == fault
        assert survivors(tmp_path / "pids") == []


def test_a_function_leaves_no_process(tmp_path, bystander):
    def escapes(problem):
        os.system(escaping(tmp_path / "pids"))
        return LABELS if problem.k == 2 else os._exit(1)

    with closing(Function(escapes, 60)) as function:
        assert function(PROBLEM.replace(k=1)).fault == "crash"
        assert survivors(tmp_path / "pids") == []
        assert function(PROBLEM).labels == LABELS
        assert len(survivors(tmp_path / "pids")) == len(WAYS_OUT)  # the next call may need them
    assert survivors(tmp_path / "pids") == []


def test_what_an_import_starts_ends_with_the_campaign(tmp_path):
    (tmp_path / "mine.py").write_text(f"import os\nos.system({escaping(tmp_path / 'pids')!r})\ndef f(problem): pass")
    assert rc.campaign(rc.Scope("range-sum"), candidate=f"{tmp_path}/mine.py:f", cases=1).failures
    assert survivors(tmp_path / "pids") == []


@pytest.mark.parametrize("wrapper", ["setsid", "timeout 60", "nohup"])
def test_a_wrapped_command_is_waited_for(wrapper, tmp_path):
    (tmp_path / "slow.sh").write_text(f"sleep 0.1; {ANSWER}")
    assert Command(f"{wrapper} sh {tmp_path}/slow.sh", 60)(PROBLEM).labels == LABELS


def test_a_command_may_log_without_limit():
    assert Command(f"{LOG} >&2; {ANSWER}", 60)(PROBLEM).labels == LABELS
    tracemalloc.start()
    detail = Command(f"(echo first; {LOG}; echo last) >&2; exit 1", 60)(PROBLEM).detail
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7
    assert detail.startswith("exited with code 1:\nfirst\n") and detail.endswith("last")
    assert "69,992,211 bytes left out" in detail


def test_endless_output_is_cut_off():
    assert Command("yes", 60)(PROBLEM).fault == "unreadable-output"
    assert Command("yes >&2", 1)(PROBLEM).fault == "hang"


def test_a_models_command_may_log_without_limit():
    assert model_from(f"{LOG} >&2; printf '{MODEL}'", "", 60) == MODEL
    assert model_from(f"{LOG}; printf '{MODEL}' > {{lp}}", "", 60) == MODEL
    # A printed model wins over the file, so the file must not stand in for one that was too long to keep.
    assert model_from(f"{LOG}; printf '\n{MODEL}' | tee {{lp}}", "", 60).fault == "unreadable-output"


def loud(problem):
    print("first", "x" * 70_000_000, "last")
    return LABELS


def test_only_the_ends_of_a_functions_long_log_are_passed_on(capfd):
    with closing(Function(loud, 60)) as function:
        assert function(PROBLEM).labels == LABELS
    printed = capfd.readouterr().err
    assert (printed[:5], printed[-5:], len(printed) >> 20) == ("first", "last\n", 16)


def test_a_function_is_not_blamed_when_our_standard_error_has_no_reader():
    reading, writing = os.pipe()
    os.close(reading)
    stderr = os.dup(2)
    os.dup2(writing, 2)
    try:
        with closing(Function(loud, 60)) as function:
            reply = function(PROBLEM)
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)
        os.close(writing)
    assert reply.labels == LABELS
