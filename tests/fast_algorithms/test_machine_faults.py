"""Solving in a process, or on a disk, that is not as we would like."""

import errno
import signal
import warnings
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

import rangeclust as rc
from rangeclust.fast_algorithms import kernels
from rangeclust.fast_algorithms.cut import max_flow
from rangeclust.fast_algorithms.paper.parametric_cut import ParametricCut
from rangeclust.methods.solve import solve_by
from rangeclust.runtime.deadline import OutOfTime
from rangeclust.runtime.quiet import without_warnings
from support import Countdown


def double(x):
    return 2 * x


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_mended(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernels._compile(double)(1)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    for hits in (0, 1):
        compiled = kernels._compile(double)
        assert compiled(21) == 42
        assert len(compiled.stats.cache_hits) == hits


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_cache_that_cannot_be_written_is_done_without(code, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(code, "cannot write")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert kernels._compile(double)(21) == 42


def test_threads_silence_only_themselves_and_only_for_a_while():
    barrier = Barrier(3, timeout=30)

    def quiet():
        with without_warnings():
            barrier.wait()
            barrier.wait()
            warnings.warn("unheard", stacklevel=1)

    with warnings.catch_warnings(action="error"), ThreadPoolExecutor(2) as pool:
        before = list(warnings.filters)
        futures = [pool.submit(quiet) for _ in range(2)]
        barrier.wait()
        with pytest.raises(UserWarning):
            warnings.warn("heard", stacklevel=1)
        barrier.wait()
        assert [future.result() for future in futures] == [None, None]
        assert warnings.filters == before


def test_a_cut_needs_no_exit_status(monkeypatch):
    monkeypatch.setattr(max_flow, "_FORK_FROM", 0)
    problem = rc.Problem("range-cut", [0, 5, 1, 6], edges=[(0, 1, 10), (2, 3, 10)])
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert rc.solve(problem, "fast").value == 10
        assert solve_by(problem, "fast", Countdown(1)).reason == "time limit"
        assert not max_flow._in_child(lambda: 1 / 0, Countdown(10**9))
    finally:
        signal.signal(signal.SIGCHLD, before)


def test_the_papers_cut_stops_before_its_first_flow_and_within_one():
    n = 3000
    problem = rc.Problem("range-cut", range(n), edges=[(i, i + 1, 1) for i in range(n - 1)])
    assert solve_by(problem, "paper", Countdown(0)).status == "unknown"
    deadline = Countdown(10**9)
    cut = ParametricCut([{v: 1 for v in (u - 1, u + 1) if 0 <= v < n} for u in range(n)], [n - 1], deadline)
    deadline.looks = 0
    with pytest.raises(OutOfTime):
        cut.shrink([0])
