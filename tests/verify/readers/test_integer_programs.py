"""What the reader of every integer programming library must do."""

import importlib.util
import subprocess
import sys

import pytest

import dialects
import rangeclust as rc
from dialects import LINE, Gurobi, MathOpt, ModelBuilder, Pulp, Pyomo, Pywraplp, Scip, range_sum
from rangeclust.verify.formulations.readers.pulp import PulpReader
from rangeclust.verify.formulations.readers.table import reader_for
from support import ROOT

DIALECTS = [Pulp, Pyomo, Gurobi, Scip, Pywraplp, ModelBuilder, MathOpt]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_models_have_the_optimum_that_a_solver_finds(dialect):
    dialects.check_against_its_solver(dialect, range(30 if dialect in (Gurobi, Scip) else 15))


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_right_model_passes_and_a_wrong_one_has_its_rows_named(dialect, capfd):
    dialects.check_as_a_user(dialect)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_names_and_numbers_are_kept(dialect):
    dialects.check_that_numbers_are_exact(dialect)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_variable_of_another_model_is_refused(dialect):
    if dialect is Pulp and Pulp().is_3:
        pytest.skip("a variable of PuLP 3 belongs to no model")
    dialects.check_that_a_foreign_variable_is_refused(dialect)


@pytest.mark.parametrize("dialect", [Pyomo, Gurobi, Scip, MathOpt])
def test_x_may_hold_products_with_a_binary(dialect):
    def build(problem, power=2):
        model, x = range_sum(dialect, problem)
        return model, [[first * (1 - second), second * second * power / 2] for first, second in x]

    report = rc.check_model(LINE, build)
    assert report.ok
    assert not report.remarks
    assert not rc.check_model(LINE, lambda problem: build(problem, 4)).ok


@pytest.mark.parametrize("dialect", [Pyomo, Gurobi, Scip, MathOpt])
def test_a_product_with_no_binary_is_refused(dialect):
    library = dialect()
    library.add(library.variable("u", 0, 2, True) * library.variable("v", 0, 2, False) <= 1, "area")
    with pytest.raises(rc.InputError, match=r"row area has the product 'u\*v' with no binary factor"):
        reader_for(library.model).system()


def test_a_crash_in_reading_is_not_the_models(monkeypatch):
    monkeypatch.setattr(PulpReader, "system", lambda self: {}["sos1"])
    with pytest.raises(rc.InputError, match=r"(?s)rangeclust failed to read it.*KeyError: 'sos1'"):
        rc.check_model(LINE, lambda problem: range_sum(Pulp, problem))
    assert rc.check_model(LINE, lambda problem: {}["sos1"]).failures[0].finding.kind == "crash"


@pytest.mark.skipif(not importlib.util.find_spec("mip"), reason="python-mip takes 640 MB: run `make libraries`")
def test_python_mip():
    script = ROOT / "tests" / "verify" / "readers" / "on_python_mip.py"
    command = [sys.executable, "-c", f"import runpy; runpy.run_path({str(script)!r})"]
    done = subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
