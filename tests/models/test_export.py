"""CBC parses the exported files itself. SCIP gets the MPS files through OR-Tools."""

import re
import subprocess
from fractions import Fraction
from random import Random

import pulp
import pytest
from ortools.linear_solver.python import model_builder

import rangeclust as rc
from rangeclust.models import widths
from rangeclust.models.cbc import bundled_cbc
from support import ALL_OBJECTIVES, instances, optimum, states


def cbc(path):
    answer = path.with_suffix(".txt")
    answer.unlink(missing_ok=True)
    command = [bundled_cbc() or pulp.COIN_CMD().path, path, "-ratio", "0", "-solve", "-solution", answer]
    subprocess.run(command, check=True, capture_output=True)
    return round(float(re.match(r"Optimal.* - objective value (\S+)", answer.read_text())[1]))


def scip(path):
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(str(path))
    solver.set_solver_specific_parameters("limits/gap = 0")
    assert solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return round(solver.objective_value)


def scale(path):
    return Fraction(re.search(r"scale: (\S+)", path.read_text())[1])


def longest_line(path):
    return max(map(len, path.read_text().splitlines()))


def comments(path):
    return " ".join(line[2:] for line in path.read_text().splitlines() if line.startswith(("* ", "\\ ")))


@pytest.fixture(params=["lp", "mps"])
def path(request, tmp_path):
    return tmp_path / f"model.{request.param}"


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_another_solver_loads_the_export_to_the_same_optimum(objective, path):
    small = instances(objective, 14, max_n=6, families="plain,fractional", normalizer="size", without="infeasible")
    exact = 0
    for problem in small:
        rc.export(problem, path)
        if "lower bound" in comments(path):
            assert cbc(path) / scale(path) <= optimum(problem)
        else:
            assert cbc(path) / scale(path) == optimum(problem)
            exact += 1
    assert exact >= 10


def test_real_data_exports_to_its_optimum_with_no_caution(path, caplog):
    problem = states("range-cut", 2, 100)
    rc.export(problem, path)
    assert cbc(path) / scale(path) == optimum(problem, "auto")
    assert not caplog.text and "caution" not in comments(path)


def test_a_scale_of_a_thousand_digits_is_shortened_and_still_gives_a_bound(path, caplog):
    problem = rc.Problem("normalized-range-sum", [i * i for i in range(50)], 1, normalizer="log")
    rc.export(problem, path)
    assert longest_line(path) <= 80
    assert 1 - Fraction(1, 10**7) < cbc(path) / scale(path) / optimum(problem, "auto") <= 1
    if path.suffix == ".mps":  # OR-Tools reads only an LP dialect of its own
        assert scip(path) == cbc(path)
    assert "lower bound" in caplog.text and "lower bound" in comments(path)


@pytest.mark.parametrize("unit", [Fraction(3**2000), Fraction(1, 3**2000)], ids=["huge", "tiny"])
def test_a_long_exact_scale_is_given_whole_on_short_lines(unit, path):
    rc.export(rc.Problem("range-sum", [0, unit, 5 * unit, 7 * unit]), path)
    assert (longest_line(path) <= 80, cbc(path)) == (True, 3)
    assert 1 <= scale(path) * unit < 1 + Fraction(1, 10**28)
    assert Fraction(comments(path).split("exactly:")[1].replace(" ", "")) == 1 / unit


@pytest.mark.parametrize("seed", range(6))
def test_max_range_keeps_large_values_out_of_its_rows(seed, tmp_path):
    rng, path = Random(seed), tmp_path / "model.mps"
    problem = rc.Problem("max-range", [rng.randrange(10**10) for _ in range(9)], 3)
    rc.export(problem, path)
    assert scip(path) / scale(path) == optimum(problem, "auto")
    assert cbc(path) / scale(path) == optimum(problem, "auto")
    assert max(abs(float(a)) for a in re.findall(r" row_\d+ +(\S+e\S+)", path.read_text())) <= problem.n


def test_large_rows_that_cannot_be_avoided_get_a_caution(path, caplog, monkeypatch):
    monkeypatch.setattr(widths, "MAX_ROWS", 5)
    rc.export(rc.Problem("max-range", [0, 1, 10**7, 10**10]), path)
    for text in (caplog.text, comments(path)):
        assert "add up to 10,000,000,000: past 50,000, solvers may prove a wrong optimum" in text


def test_a_large_objective_gets_a_caution(path, caplog):
    rc.export(rc.Problem("range-sum", [0, 1, 10**7, 10**10]), path)
    assert "near tie" in caplog.text and "near tie" in comments(path)
