"""A model that comes as text: from a file or a command, with its names and its scale."""

import bz2
import gzip
import json
import lzma
import re
import shlex
import tempfile

import pyomo.environ as pyomo
import pytest

import rangeclust as rc
from rangeclust.verify.formulations.readers.files.scale import read_scale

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


@pytest.mark.parametrize(
    ("comment", "factor"),
    [
        ("\\ scale: -10", -10),
        ("\\ scale: 0.5", 0.5),
        ("\\ scale: 1000.0", 1000),
        ("\\scale:1e3", 1000),
        ("  \\ Scale : 1/4\r", 0.25),
        ("\\* scale: 10 *\\", 10),
        ("\\ scale: 10\n\\ scale: 10.0", 10),
        ("\\ scale each row by M", 1),
    ],
)
def test_the_scale_is_read(check, comment, factor):
    assert check(range_sum(factor=factor, head=comment + "\n")).ok
    assert check(range_sum(factor=2 * factor, head=comment + "\n")).failures


def test_the_scale_may_end_a_line_but_a_row_may_have_its_name(check):
    assert check(range_sum(factor=3).replace("Minimize", "Minimize \\ scale: 3")).ok
    assert check(range_sum().replace("Subject To", "Subject To\nscale: r0 >= 0")).ok


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_scale_is_read_with_all_its_digits(suffix, tmp_path):
    denominator = 3**200
    problem = rc.Problem("range-sum", [f"{value}/{denominator}" for value in (0, 1, 5)], 2)
    rc.export(problem, tmp_path / f"model.{suffix}")
    assert read_scale((tmp_path / f"model.{suffix}").read_text()) == denominator


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("scale: ten", "line 1: the scale is 'ten', which is not a finite number"),
        ("scale: 1,000", "line 1: the scale is '1,000'"),
        ("scale:", "line 1: the scale is ''"),
        ("scale: 1e99999", "exponents are limited"),
        ("scale = 10", "line 1: if 'scale = 10' gives the scale, write it as 'scale: N'"),
        ("scale 10", "line 1: if 'scale 10' gives the scale"),
        ("scale: 1\n\\ scale: 2", "line 2: 'scale: 2' differs from an earlier scale"),
    ],
)
def test_a_scale_that_cannot_be_read_is_refused(check, comment, message):
    with pytest.raises(rc.InputError, match=re.escape(message)):
        check(range_sum(head=f"\\ {comment}\n"))


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_compressed_file_is_read(check, packing):
    assert check(packing.compress(range_sum().encode())).ok


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Check a command, which finds a right model with a scale in m.lp. Temporary paths need quoting."""
    monkeypatch.chdir(tmp_path)
    (temporary := tmp_path / "it's $temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    (tmp_path / "m.lp").write_text(range_sum(factor=10, head="\\ scale: 10\n"))
    yield lambda command: rc.check_model(PROBLEM, model_cmd=command)
    assert not list(temporary.iterdir())


@pytest.mark.parametrize(
    "command",
    [
        "echo 'Restricted license - for non-production use only'; cat m.lp",
        "printf '*** Solver 1.0 ***\\nMaximum number of rows: 9\\nName of licensee: \\351\\n'; cat m.lp",
        "head -1 m.lp; echo Set parameter Username; tail -n +2 m.lp",
        "gzip -c m.lp",
        "sed 's/^End/ end \\\\ of the model/' m.lp",
        "echo a banner; cp m.lp {lp}; echo done",
        "gzip -c m.lp >{mps}.mps.gz",
        'cp m.lp "$RANGECLUST_LP"',
        "tail -n +2 m.lp > {lp}; head -1 m.lp; cat {lp}",
        "lp=m.lp; cat ${lp}",
        "cp m.lp '{lp}'; cp \"./{lp}\" a{lp}; { awk '{print}' 'a{lp}'; }",
    ],
)
def test_a_command_may_print_or_write_its_model(run, command):
    assert run(command).ok


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("cp m.lp '{lp}'", "use $RANGECLUST_LP"),
        ("head -5 m.lp", "it holds no model that closes with End"),
        ("cp m.lp {lp}; cp m.lp {mps}", "it wrote both 'model.lp' and 'model.mps'"),
        ("head -1 m.lp; tail -n +2 m.lp > {lp}", "it printed a scale, but wrote the model to a file"),
        ("echo scale: 10; tail -n +2 m.lp", "line 1: 'scale: 10' starts neither"),
        ("echo banner; sed s/Subject/Object/ m.lp", "line 5: expected +, - or Subject To"),
        ("cat m.lp m.lp", "comes after 'End'"),
    ],
)
def test_a_command_whose_model_is_in_doubt_is_refused(run, command, message):
    with pytest.raises(rc.InputError, match=re.escape(message)):
        run(command)


def by_pyomo(path, fixed=(), absent=(), pinned=(), assigned=1):
    """A right model of PROBLEM, if `assigned` is 1."""
    model = pyomo.ConcreteModel()
    places = [(i, c) for i in range(3) for c in range(2) if (i, c) not in absent]
    model.x = pyomo.Var(places, domain=pyomo.Binary)
    model.r = pyomo.Var(range(2), domain=pyomo.NonNegativeReals)
    model.cost = pyomo.Objective(expr=model.r[0] + model.r[1])
    model.rows = pyomo.ConstraintList()
    for item in range(3):
        model.rows.add(sum(model.x[i, c] for i, c in places if i == item) == assigned)
    for column in range(2):
        model.rows.add(sum(model.x[i, c] for i, c in places if c == column) >= 1)
        for i, j, gap in [(0, 1, 1), (0, 2, 5), (1, 2, 4)]:
            if (i, column) in places and (j, column) in places:
                model.rows.add(model.r[column] >= gap * (model.x[i, column] + model.x[j, column] - 1))
    for place, value in dict(fixed).items():
        model.x[place].fix(value)
    for place, value in dict(pinned).items():
        model.rows.add(model.x[place] == value)
    model.write(str(path), io_options={"symbolic_solver_labels": True})
    return path.read_text()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    "options",
    [
        {"fixed": {(0, 0): 1}},
        {"fixed": {(2, 1): 1}},
        {"fixed": {(0, 0): 1, (0, 1): 0}},
        {"fixed": {(0, 0): 1}, "absent": [(0, 1)]},
    ],
)
def test_a_variable_that_pyomo_fixed_at_1_is_refused(check, tmp_path, suffix, options):
    with pytest.raises(rc.InputError, match="Pyomo leaves a fixed variable out"):
        check(by_pyomo(tmp_path / f"pyomo.{suffix}", **options))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("options", [{"absent": [(0, 1)]}, {"fixed": {(0, 1): 0}}, {"pinned": {(0, 0): 1, (0, 1): 0}}])
def test_a_variable_that_is_0_may_be_absent_from_pyomos_file(check, tmp_path, suffix, options):
    assert check(by_pyomo(tmp_path / f"pyomo.{suffix}", **options)).ok


def test_a_wrong_pyomo_model_is_not_excused_as_having_a_fixed_variable(check, tmp_path):
    assert check(by_pyomo(tmp_path / "pyomo.lp", assigned=0)).failures
    assert check(by_pyomo(tmp_path / "pyomo.lp", absent=[(0, 1)], pinned={(0, 0): 0})).failures
