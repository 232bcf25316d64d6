"""When the machine misbehaves, nothing is left running or called a disagreement."""

import asyncio
import errno
import gc
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import weakref
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline, OutOfTime
from rangeclust.runtime.errors import MachineError
from rangeclust.verify.candidates.running import Command, Function
from rangeclust.verify.execution.cluster import DaskPool
from rangeclust.verify.execution.executor import run_tasks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and /dev/full")

PROBLEM = rc.Problem("range-sum", [0, 1, 5], k=2)
GRAPH = rc.Problem("range-cut", [0, 5, 1, 6], k=2, edges=[(0, 1, 10), (2, 3, 10)])
ANSWER = "echo '{\"labels\": [0, 0, 1]}'"

HANG = "(setsid sleep 600 &); tail -f /dev/null"  # the sleep is an orphan, in a session of its own


@contextmanager
def no_file_beyond(size):
    """Writes fail as on a full disk, in this process and in its children."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def temp(tmp_path, monkeypatch):
    """The temporary folder, of this process and of its children."""
    (folder := tmp_path / "temp").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.parametrize("room", [0, 100, 4000])
def test_cbc_with_no_room_is_the_machines_fault(temp, room):
    assert rc.solve(GRAPH, "milp").value == 10
    for check in (partial(rc.solve, GRAPH, "milp"), partial(rc.cross_check, GRAPH, ["milp", "brute"])):
        with pytest.raises(MachineError, match="CBC"), no_file_beyond(room):
            check()
    assert list(temp.iterdir()) == []


def test_no_room_for_a_commands_input_is_the_machines_fault(temp):
    with pytest.raises(MachineError, match="could not run the candidate"), no_file_beyond(0):
        Command(ANSWER, 30)(PROBLEM)
    assert list(temp.iterdir()) == []


def test_a_candidate_that_finds_the_disk_full_is_not_blamed():
    for candidate in (Command("cat > /dev/full", 30), Function(lambda p: Path("/dev/full").write_text("x"), 30)):
        with closing(candidate), pytest.raises(MachineError, match=os.strerror(errno.ENOSPC)):
            candidate(PROBLEM)


def test_a_candidate_that_meets_a_limit_on_files_is_not_blamed(temp):
    command = Command(f"head -c 5000 /dev/zero > {temp}/big", 30)
    with pytest.raises(MachineError), no_file_beyond(4000):
        command(PROBLEM)
    with pytest.raises(MachineError), no_file_beyond(4000):
        Function(lambda p: (temp / "big").write_bytes(bytes(5000)), 30)(PROBLEM)


def test_a_full_disk_is_inconclusive_and_saves_no_counterexample(cli, tmp_path):
    done = cli("verify", "--objective", "range-sum", "--candidate-cmd", "cat > /dev/full", "--cases", 3)
    assert done.returncode == 3
    assert os.strerror(errno.ENOSPC) in done.stdout + done.stderr
    assert list(tmp_path.rglob("*.json")) == []


def programs_using(temp):
    """The names of the living processes whose temporary folder is this one, by their ids."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if f"TMPDIR={temp}\0".encode() in (process / "environ").read_bytes():
                found[int(process.name)] = (process / "comm").read_text().strip()
    return found


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def stopped(arguments, temp, once_running, number):
    """Run the command line, signal it once a program has started, and see that nothing is left."""
    command = [sys.executable, "-m", "rangeclust", *map(str, arguments)]
    with subprocess.Popen(command, cwd=temp.parent, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            assert eventually(lambda: once_running in programs_using(temp).values())
            process.send_signal(number)
            output = process.communicate(timeout=60)[0].decode()
            assert eventually(lambda: not programs_using(temp)), programs_using(temp)
            if number == signal.SIGKILL:  # the guard cleans up, and its environment is unreadable while it starts `rm`
                eventually(lambda: not any(temp.iterdir()))
        finally:
            for pid in programs_using(temp):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
    assert "Traceback" not in output
    assert list(temp.iterdir()) == []
    return process.returncode


@pytest.mark.parametrize(
    ("flags", "number"),
    [
        (["--candidate-cmd", HANG, "--jobs", 2], signal.SIGTERM),
        (["--candidate", "mine:f"], signal.SIGTERM),
        (["--candidate-cmd", HANG], signal.SIGHUP),
        (["--candidate-cmd", HANG], signal.SIGKILL),
        (["--candidate", "mine:f", "--jobs", 2], signal.SIGKILL),
    ],
)
def test_a_signal_leaves_no_hung_candidate_behind(temp, tmp_path, flags, number):
    (tmp_path / "mine.py").write_text(f"import os\ndef f(problem): os.system({HANG!r})")
    arguments = ["verify", "--objective", "range-sum", "--methods", "fast,brute", "--timeout", 600, "--junit", "r.xml"]
    code = stopped([*arguments, *flags], temp, "sleep", number)
    if number != signal.SIGKILL:
        assert code == 3
        assert ElementTree.parse(tmp_path / "r.xml").find(".//error") is not None


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_cbc_behind(temp, tmp_path, number):
    rng = random.Random(0)
    edges = [[rng.randrange(40), rng.randrange(40), rng.randint(1, 30)] for _ in range(150)]
    values = rng.sample(range(1000), 40)
    (tmp_path / "hard.json").write_text(
        f'{{"objective": "range-cut", "k": 8, "values": {values}, "edges": {edges}}}',
    )
    assert stopped(["solve", "hard.json", "--method", "milp-plain"], temp, "cbc", number) != 0


@pytest.fixture
def sigchld_ignored():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    yield
    signal.signal(signal.SIGCHLD, before)


def test_exit_codes_are_known_where_sigchld_is_ignored(sigchld_ignored):
    assert Command(ANSWER, 30)(PROBLEM).labels == [0, 0, 1]
    assert Command(f"{ANSWER}; exit 3", 30)(PROBLEM).detail == "exited with code 3"
    with pytest.raises(rc.InputError, match="not found"):
        Command("./absent", 30)
    with closing(Function(lambda p: [0, 0, 1] if p.k == 2 else os._exit(4), 30)) as function:
        assert function(PROBLEM.replace(k=1)).detail == "exited with code 4"
        assert function(PROBLEM).labels == [0, 0, 1]


def test_cbc_and_workers_run_where_sigchld_is_ignored(sigchld_ignored):
    assert rc.solve(GRAPH, "milp").value == 10
    assert list(run_tasks([partial(len, "ab")] * 3, jobs=2)) == [2, 2, 2]


@pytest.mark.parametrize("on_sigchld", [signal.SIG_DFL, signal.SIG_IGN])
def test_a_cbc_that_is_killed_is_the_machines_fault(sigchld_ignored, on_sigchld, tmp_path, monkeypatch):
    signal.signal(signal.SIGCHLD, on_sigchld)
    (doomed := tmp_path / "cbc").write_text("#!/bin/sh\nkill -9 $$\n")
    doomed.chmod(0o755)
    monkeypatch.setattr("pulp.PULP_CBC_CMD.pulp_cbc_path", str(doomed))
    with pytest.raises(MachineError, match="CBC"):
        rc.solve(GRAPH, "milp")


@pytest.mark.parametrize("exists", [False, True], ids=["missing", "not executable"])
def test_a_cbc_that_cannot_be_run_is_the_machines_fault(exists, tmp_path, monkeypatch):
    if exists:
        (tmp_path / "cbc").touch()
    monkeypatch.setattr("pulp.PULP_CBC_CMD.pulp_cbc_path", str(tmp_path / "cbc"))
    with pytest.raises(MachineError, match="could not run CBC"):
        rc.solve(GRAPH, "milp")


def test_workers_that_keep_dying_are_the_machines_fault():
    with pytest.raises(MachineError, match="keep dying"):
        list(run_tasks([partial(os._exit, 1)], jobs=2))


def local_cluster(workers):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


def test_a_cluster_with_no_workers_is_left_at_the_deadline():
    with local_cluster(0) as cluster, pytest.raises(OutOfTime):
        list(run_tasks([partial(len, "ab")], scheduler=cluster.scheduler_address, deadline=Deadline(1)))


@pytest.mark.parametrize("seconds", [0, 0.3], ids=["between tasks", "during a task"])
def test_a_cluster_that_closes_is_the_machines_fault(seconds, caplog):
    with local_cluster(1) as cluster:
        results = run_tasks([partial(time.sleep, seconds)] * 100, scheduler=cluster.scheduler_address)
        assert next(results) is None
    with pytest.raises(MachineError, match="has closed"):
        list(results)
    assert [record.getMessage() for record in caplog.records if record.name == "distributed.client"] == []


def test_a_task_that_our_client_abandons_logs_nothing(caplog):
    """Dask leaves such tasks when its cluster closes. Any thread may be the one that collects them."""

    async def fail():
        raise RuntimeError("abandoned")

    async def start_a_failing_task():
        task = asyncio.create_task(fail())
        await asyncio.wait([task])
        tasks.append(task)

    tasks = []
    with local_cluster(0) as cluster, closing(DaskPool(cluster.scheduler_address, Deadline())) as pool:
        pool._client.sync(start_a_failing_task)
    collected = weakref.ref(tasks.pop())
    gc.collect()
    assert collected() is None
    assert "abandoned" not in caplog.text
