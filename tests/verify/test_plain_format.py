import json
import shlex
import shutil
import subprocess
from fractions import Fraction
from math import inf

import pytest

import rangeclust as rc
from rangeclust.verify.candidates.plain import read_plain, to_plain
from rangeclust.verify.candidates.running import Command
from support import ALL_OBJECTIVES, ROOT, instances

PROBLEM = rc.Problem("range-sum", [0, 1, 5], k=2)


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_the_text_holds_the_whole_instance_in_integers(objective):
    for problem in instances(objective, 80):
        words = iter(to_plain(problem).split())

        def integers(count, words=words):
            return [int(next(words)) for _ in range(count)]

        assert next(words) == objective
        n, k, edge_count, _, scale = integers(5)
        assert (k, [Fraction(value, scale) for value in integers(n)]) == (problem.k, list(problem.values))
        edges = [integers(3) for _ in range(edge_count)]
        assert [(i, j, inf if w == -1 else Fraction(w, scale)) for i, j, w in edges] == list(problem.edges)
        assert Fraction(*integers(2)) == (problem.gamma or 1)
        assert (next(words) == "none") == (problem.normalizer is None)
        sizes, denominator = integers(2)
        table = [problem.normalizer(size) for size in range(1, n - k + 2)] if problem.normalizer else []
        assert [Fraction(entry, denominator) for entry in integers(sizes)] == table
        assert list(words) == []


def test_the_manual_shows_the_real_text():
    problem = rc.Problem("normalized-range-cut", [0, "2.5", -1], k=2, edges=[(0, 1, "1/4"), (1, 2, inf)])
    assert f"```text\n{to_plain(problem)}```" in (ROOT / "docs/candidates.md").read_text()


def test_labels_and_infeasible_are_read():
    assert read_plain(PROBLEM, " 0\t0\r\n1\n").labels == [0, 0, 1]
    reply = read_plain(PROBLEM, "infeasible\n")
    assert (reply.labels, reply.fault) == (None, None)


@pytest.mark.parametrize("text", ["", "0,0,1", "0 0 1.0", "cost 0 0 1", "infeasible 0", "0 0 ١", '{"labels": [0]}'])
def test_anything_else_is_unreadable(text):
    assert read_plain(PROBLEM, text).fault == "unreadable-output"


def test_an_unknown_format_is_refused():
    with pytest.raises(rc.InputError, match="use json or plain"):
        Command("true", 1, format="xml")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    if shutil.which("c++") is None:
        pytest.skip("needs a C++ compiler, under the name c++")
    path = tmp_path_factory.mktemp("compiled") / "range_sum"
    source = ROOT / "examples/candidates/range_sum.cpp"
    subprocess.run(["c++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-o", path, source], check=True)
    return str(path)


def test_the_cpp_example_passes_a_campaign(program):
    report = rc.campaign(rc.Scope("range-sum"), candidate_cmd=program, candidate_format="plain", methods="fast,brute")
    assert report.ok, report


def test_a_plain_programs_failure_replays_in_that_format(cli):
    flags = ["--objective", "range-sum", "--candidate-cmd", "echo infeasible", "--candidate-format", "plain"]
    (failure,) = json.loads(cli("verify", *flags, "--cases", 1, "--methods", "fast,brute", "--json").stdout)["failures"]
    replayed = cli(*shlex.split(failure["replay"])[1:])
    assert (replayed.returncode, "wrongly-infeasible" in replayed.stdout) == (1, True)


def test_the_cpp_example_takes_numbers_of_any_size(program):
    huge = 10**5000
    problem = rc.Problem("range-sum", [huge + 1, -huge, 0, Fraction(-1, 3)], k=2)
    assert Command(program, 30, "plain")(problem).labels == [1, 0, 0, 0]


def test_the_cpp_example_says_what_it_needs(program):
    assert "--candidate-format plain" in Command(program, 30)(PROBLEM).detail
    assert "only range-sum" in Command(program, 30, "plain")(rc.Problem("max-range", [0, 1], k=2)).detail
