"""Right functions, handed in as people do, are never blamed; and a crash shows its whole message."""

import ctypes.util
import inspect
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from multiprocessing.pool import ThreadPool
from textwrap import dedent

import pytest

import rangeclust as rc
from rangeclust.verify.candidates.running import Command, Function

PROBLEM = rc.Problem("range-sum", [0, 1, 5], k=2)
LABELS = [0, 0, 1]
CAMPAIGN = "rc.campaign(rc.Scope('range-sum'), candidate=cluster, cases=6, jobs=2, methods='fast,brute')"


def answer(function, timeout=30):
    with closing(Function(function, timeout)) as candidate:
        reply = candidate(PROBLEM)
    return reply.labels if reply.fault is None else f"{reply.fault}: {reply.detail}"


@pytest.fixture
def python(tmp_path):
    """Run a program in a scratch folder, and return what it prints. It must succeed in silence."""

    def run(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ThreadPool])
def test_a_thread_pool_that_the_caller_has_used_works(kind):
    with kind(1) as pool:
        assert list(pool.map(abs, LABELS)) == LABELS
        assert answer(lambda problem: list(pool.map(abs, LABELS)), timeout=5) == LABELS


@pytest.mark.parametrize("picklable", [True, False])
def test_openmp_that_the_caller_has_used_works(picklable):
    """After this team of two threads has run, a plain fork waits for it for ever."""
    if ctypes.util.find_library("gomp") is None:
        pytest.skip("needs GNU OpenMP")
    labels = LABELS if picklable else memoryview(bytes(LABELS))

    def parallel(problem):
        ctypes.CDLL("libgomp.so.1").GOMP_parallel(ctypes.CDLL(None).getpid, None, 2, 0)
        return list(labels)

    assert parallel(PROBLEM) == answer(parallel) == LABELS


@pytest.fixture
def strict_first_call(monkeypatch):
    """Only what is seen to be start-up may then run over the timeout."""
    monkeypatch.setattr("rangeclust.verify.candidates.function._WARM_UP_TIMEOUTS", 0)


@pytest.mark.parametrize("source", ["import slow\ndef f(p): return {}", "def f(p):\n import slow\n return {}"])
def test_a_slow_import_is_no_hang(tmp_path, source, strict_first_call):
    (tmp_path / "slow.py").write_text("import time\ntime.sleep(1.2)")
    (tmp_path / "mine.py").write_text(source.format(LABELS))
    assert answer(f"{tmp_path}/mine.py:f", timeout=1) == LABELS


def test_a_slow_first_call_is_forgiven_only_if_a_repeat_is_in_time():
    calls = []

    def slow_once(problem):
        calls.append(problem)
        time.sleep(1.2 if len(calls) == 1 else 0)
        return LABELS

    assert answer(slow_once, timeout=1) == LABELS
    assert answer(lambda problem: time.sleep(2) or LABELS, timeout=1).startswith("hang")


def test_compiling_is_no_hang_and_leaves_the_files_own_numba_cache_usable(
    tmp_path, python, monkeypatch, strict_first_call
):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    source = """
        import time, numba, numpy as np
        def two():
            return 2
        @numba.extending.overload(two)
        def slow_to_compile():
            time.sleep(1.2)
            return two
        @numba.njit(cache=True)
        def labels(n):
            return np.arange(n) // two()
        def f(problem):
            return labels(problem.n)
    """
    (tmp_path / "package").mkdir()
    (tmp_path / "package/mine.py").write_text(dedent(source))
    assert answer(f"{tmp_path}/package/mine.py:f", timeout=1) == LABELS
    assert list(tmp_path.rglob("*.nbi"))
    assert python("-c", "from package.mine import labels; print(labels(3).tolist())") == f"{LABELS}\n"


def test_a_script_with_no_main_guard_runs_once_with_two_jobs(tmp_path, python):
    script = f"""
        import rangeclust as rc
        print("started")
        def cluster(problem):
            return rc.solve(problem).labels
        print({CAMPAIGN}.ok)
    """
    (tmp_path / "script.py").write_text(dedent(script))
    assert python("script.py") == "started\nTrue\n"


@pytest.mark.parametrize("candidate", ["cluster", "'script:cluster'", "'script.py:cluster'"])
def test_a_module_that_checks_itself_while_it_is_imported_is_not_imported_without_end(tmp_path, python, candidate):
    script = f"""
        import os
        assert "IMPORTED" not in os.environ
        os.environ["IMPORTED"] = "once"
        import rangeclust as rc
        from rangeclust.verify.candidates.running import Function
        def cluster(problem):
            return {LABELS}
        print(Function({candidate}, 30)(rc.Problem("range-sum", [0, 1, 5], k=2)).labels)
    """
    (tmp_path / "script.py").write_text(dedent(script))
    assert python("-c", "import script") == f"{LABELS}\n"


def test_a_scripts_function_can_send_its_helper_to_a_process_pool(python):
    script = f"""
        import multiprocessing
        import rangeclust as rc
        from rangeclust.verify.candidates.running import Function
        def helper(label):
            return label
        def cluster(problem):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return pool.map(helper, {LABELS})
        reply = Function(cluster, 30)(rc.Problem("range-sum", [0, 1, 5], k=2))
        print(reply.labels or reply.detail)
    """
    assert python("-W", "ignore", "-c", dedent(script)) == f"{LABELS}\n"


def test_a_notebooks_function_works_with_two_jobs():
    cells = f"""
        import functools
        import rangeclust as rc
        class Solver:
            def labels(self, problem):
                return rc.solve(problem, method()).labels
        @functools.cache
        def method():
            return "fast"
        def cluster(problem):
            return Solver().labels(problem)
        report = {CAMPAIGN}
    """
    exec(dedent(cells), notebook := {"__name__": "__main__"})
    assert (notebook["report"].ok, notebook["report"].cases) == (True, 6)


def test_closures_share_their_variables_until_the_process_is_replaced():
    count, lock = 0, threading.Lock()

    def step():
        nonlocal count
        with lock:
            count += 1

    def counting(problem):
        step()
        return [count]

    with closing(Function(counting, 30)) as candidate:
        assert [candidate(PROBLEM).labels for _ in range(2)] == [[1], [2]]
        candidate.close()
        assert candidate(PROBLEM).labels == [1]
    assert count == 0


def test_what_cannot_be_pickled_runs_with_one_job_and_is_refused_with_two():
    labels = (label for label in LABELS)
    assert answer(lambda problem: list(labels)) == LABELS
    with pytest.raises(rc.InputError, match=r"only with one job.*generator"):
        rc.campaign(rc.Scope("range-sum"), candidate=lambda problem: list(labels), cases=2, jobs=2)


def test_a_global_that_the_caller_has_set_reaches_the_function(tmp_path, monkeypatch):
    (tmp_path / "configured.py").write_text("LABELS = None\ndef f(problem): return LABELS")
    monkeypatch.syspath_prepend(tmp_path)
    module = __import__("configured")
    try:
        module.LABELS = LABELS
        assert answer(module.f) == LABELS
    finally:
        del sys.modules["configured"]


def test_a_functions_crash_shows_its_whole_message_and_its_place():
    message = "\n".join(f"line {i} of the reason" for i in range(60))

    def failing(problem):
        raise ValueError(message)

    detail = answer(failing)
    assert f"crash: raised ValueError: {message}" in detail
    assert "in failing: raise ValueError(message)" in detail
    assert answer(lambda problem: os.kill(os.getpid(), 15)) == "crash: was killed by signal 15 (SIGTERM)"


def test_a_function_that_is_sent_by_value_can_read_its_own_source():
    def introspective(problem):
        return LABELS if inspect.getsource(introspective).startswith("    def introspective") else None

    assert answer(introspective) == LABELS


def test_a_commands_crash_shows_its_whole_message_in_the_report():
    command = "seq -f 'line %g of the reason' 60 >&2; exit 3"
    shown = str(rc.campaign(rc.Scope("range-sum"), candidate_cmd=command, cases=1))
    assert "exited with code 3" in shown
    assert [i for i in range(1, 61) if f"line {i} of the reason" not in shown] == []


def test_an_endless_message_keeps_both_ends():
    detail = Command("seq 100000 >&2; exit 1", 30)(PROBLEM).detail
    assert detail.startswith("exited with code 1:\n1\n2\n")
    assert detail.endswith("99999\n100000")
    assert len(detail) < 9000


def test_a_missing_function_is_named_in_plain_words(cli, tmp_path):
    (tmp_path / "mine.py").touch()
    done = cli("verify", "--objective", "range-sum", "--candidate", "mine:f")
    assert done.stderr.endswith("error: cannot import 'mine:f': 'mine' has no function 'f'\n")


@pytest.mark.parametrize(
    ("ending", "code"),
    [("sys.exit()", 0), ("sys.exit(3)", 3), ("sys.exit('why')", 1), ("1 / 0", 1), ("return None", 0)],
)
def test_a_functions_own_fork_does_not_answer_for_it(ending, code, tmp_path):
    source = f"""
        import os, sys
        def f(problem):
            if (child := os.fork()) == 0:
                {ending}
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == {code}
            return {LABELS}
    """
    (tmp_path / "mine.py").write_text(dedent(source))
    assert answer(f"{tmp_path}/mine.py:f") == LABELS
