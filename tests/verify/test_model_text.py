"""A model that comes as text: from a file or a command, with its names and its scale."""

import json
import re
import shlex

import pytest

import rangeclust as rc

PROBLEM = rc.Problem("range-sum", [0, 1, 5], 2)


def range_sum(name="x_{i}_{c}", first=0, factor=1, head=""):
    """A right model of PROBLEM, whose objective is `factor` times the cost."""
    x = [[name.format(i=i + first, c=c + first) for c in range(2)] for i in range(3)]
    rows = [f"{row[0]} + {row[1]} = 1" for row in x]
    for c in range(2):
        rows.append(" + ".join(row[c] for row in x) + " >= 1")
        for i, j, gap in [(0, 1, 1), (0, 2, 5), (1, 2, 4)]:
            rows.append(f"r{c} - {gap} {x[i][c]} - {gap} {x[j][c]} >= -{gap}")
    sense = "Minimize" if factor > 0 else "Maximize"
    binaries = [name for row in x for name in row]
    lines = [sense, f" {factor:+} r0 {factor:+} r1", "Subject To", *rows, "Binaries", *binaries, "End"]
    return head + "\n".join(lines) + "\n"


@pytest.fixture
def check(tmp_path):
    def check(content, problem=PROBLEM, **options):
        path = tmp_path / "model"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rc.check_model(problem, model_file=path, **options)

    return check


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("pattern", ["item{i}_in_bin{c}", "x_{c}_{i}", "y[{i},{c}]", "a.b({i})({c})", "x{i}{c}"])
def test_x_may_have_other_names(check, pattern, first):
    assert check(range_sum(pattern, first), x_names=pattern).ok
    assert check(range_sum(pattern, first, factor=2), x_names=pattern).failures


@pytest.mark.parametrize(
    ("written", "given", "message"),
    [
        ("y_{i}_{c}", None, "Its first variables are 'r0', 'r1', 'y_0_0', 'y_0_1': give the names of x"),
        ("x_{c}_{i}", None, "if the cluster comes first"),
        ("xa{i}_{c}", "x.{i}_{c}", "it has no variables 'x.{i}_{c}'"),
        ("x1{i}{c}", "x{i}{c}", "'x100' fits 'x{i}{c}' in two ways"),
        ("x_{i}_{c}", "x_{i}_{j}", "must hold {i} and {c} once each"),
    ],
)
def test_names_that_do_not_fit_are_refused(check, written, given, message):
    with pytest.raises(rc.InputError, match=re.escape(message)):
        check(range_sum(written), x_names=given)


def test_a_function_takes_no_names():
    with pytest.raises(rc.InputError, match="a function returns x itself"):
        rc.check_model(PROBLEM, print, x_names="x_{i}_{c}")


@pytest.mark.parametrize(
    "source",
    [
        ["--model-file", "model.lp", "--x", "y{i}_{c}"],
        ["--model-cmd", "cat model.lp", "--x", "y{i}_{c}"],
        ["--model", "builtins:len"],
    ],
)
def test_the_replay_keeps_the_names_and_the_timeout(cli, tmp_path, source):
    (tmp_path / "model.lp").write_text(range_sum("y{i}_{c}", factor=2))
    (tmp_path / "values.txt").write_text("0\n1\n5\n")
    done = cli("verify", "values.txt", *source, "--timeout", 33, "--json")
    replay = json.loads(done.stdout)["failures"][0]["replay"]
    assert shlex.join([*source, "--timeout", "33"]) in replay
