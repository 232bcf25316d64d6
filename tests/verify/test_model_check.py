"""The model check: wrong models are caught and explained, and right ones pass."""

import json
import shlex
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pulp
import pytest
from formulations import OPTIMUM_ONLY_MODELS, RIGHT_MODELS, WRONG_MODELS

import rangeclust as rc
from rangeclust.models.formulation import formulate
from rangeclust.problems.pieces import pieces_of
from rangeclust.runtime.deadline import Deadline
from rangeclust.testing import assert_model
from rangeclust.verify.formulations import ours
from rangeclust.verify.instances.generators.generate import generate
from rangeclust.verify.instances.model_scope import for_models
from support import ALL_OBJECTIVES

EXAMPLE = Path(__file__).parents[2] / "examples/models/range_cut.py"
textbook = RIGHT_MODELS["pulp_textbook"][0]
LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2, edges=[(1, 2, 1)])


def cases(scope, indices):
    return [generate(for_models(rc.Scope(**scope), thorough=False), 0, index) for index in indices]


def changed(change):
    """The textbook model, after `change(model, x)`."""

    def build(problem):
        model, x = textbook(problem)[:2]
        change(model, x)
        return model, x

    return build


def findings(build, problem=LINE, **options):
    return {failure.finding.kind: failure.finding for failure in rc.check_model(problem, build, **options).failures}


@pytest.mark.parametrize("name", RIGHT_MODELS)
def test_a_right_model_passes(name):
    build, scope = RIGHT_MODELS[name]
    assert all(rc.check_model(problem, build).ok for problem in cases(scope, [0, 4, 7]))


@pytest.mark.parametrize("name", WRONG_MODELS)
def test_a_wrong_model_is_caught_by_a_default_case(name, monkeypatch):
    monkeypatch.setattr("rangeclust.verify.campaigns.trials.model.ModelTrial._on_its_solver", lambda *_: ())
    build, scope = WRONG_MODELS[name]
    scope = for_models(rc.Scope(**scope), thorough=False)
    assert any(rc.check_model(generate(scope, 0, index), build).failures for index in range(200))


@pytest.mark.parametrize("objective", ALL_OBJECTIVES)
def test_our_own_program_prices_every_partition(objective):
    def contracted(problem):
        return ours.as_formulation(formulate(problem, pieces_of(problem), Deadline()))

    for problem in cases({"objective": objective, "without": "infeasible"}, range(0, 24, 4)):
        assert rc.check_model(problem, ours.build).ok
        assert not problem.edges.infinite.any() or rc.check_model(problem, contracted).ok


def test_our_own_program_would_fail_without_a_row():
    def one_row_short(problem):
        whole = ours.build(problem)
        return replace(whole, system=replace(whole.system, constraints=whole.system.constraints[1:]))

    assert "admits-non-partition" in findings(one_row_short)


def test_an_exclusion_names_just_the_rows_that_clash():
    def clash(model, x):
        model += x[0][0] == 1, "first_in_0"
        model += x[3][1] == 1, "last_in_1"

    report = rc.check_model(LINE, changed(clash))
    details = report.failures[0].finding.details
    assert [text.split(":")[0] for title, text in details if title == "ruled out by"] == ["first_in_0", "last_in_1"]
    assert "not moved" in dict(details)["optimum"]
    assert "--optimum-only" in str(report)
    assert rc.check_model(LINE, changed(clash), optimum_only=True).ok


def test_a_wrong_price_is_given_exactly():
    def surcharge(model, x):
        model.objective += Fraction(1, 3)

    def rebate(model, x):
        model.objective += -0.25

    assert findings(changed(surcharge))["overcharges"].price == 4 + Fraction(1 / 3)  # PuLP holds a float
    finding = findings(changed(rebate))["undercharges"]
    assert (finding.value, finding.price) == (4, 3.75)
    assert dict(finding.details)["optimum"] == "moved: it is 4, but the model's is 3.75"
    assert set(findings(changed(rebate), optimum_only=True)) == {"undercharges"}
    assert set(findings(changed(surcharge), optimum_only=True)) == {"overcharges"}


def test_an_unbounded_model_is_a_finding():
    def loose(model, x):
        model.objective += model.add_variable("free")

    assert "unbounded" in findings(changed(loose))["undercharges"].message


@pytest.mark.parametrize("name", OPTIMUM_ONLY_MODELS)
def test_a_model_that_drops_partitions_passes_only_when_it_says_so(name):
    build, scope = OPTIMUM_ONLY_MODELS[name]
    problems = cases(scope, range(8))
    assert all(rc.check_model(problem, build, optimum_only=True).ok for problem in problems)
    assert not all(rc.check_model(problem, build).ok for problem in problems)


def test_a_model_that_maximizes_minus_the_cost_needs_no_scale():
    build, scope = RIGHT_MODELS["pulp_maximized"]
    problem = rc.Problem(scope["objective"], [0, 1, 5], 2)
    assert rc.check_model(problem, lambda problem: build(problem)[:2]).ok
    assert "invalid-model" in findings(lambda problem: (*build(problem)[:2], 1), problem)


def test_no_time_is_no_pass():
    report = rc.check_model(LINE, textbook, time_limit=0)
    assert (report.ok, report.failures, report.inconclusive) == (False, [], 1)


def test_an_allowance_is_stated_and_hides_no_real_error():
    build, scope = RIGHT_MODELS["pulp_over_root"]
    problem = rc.Problem(scope["objective"], [0, 1, 5, 7], 2, normalizer="sqrt")
    assert "allowance" in rc.check_model(problem, build).verdict

    def a_billionth_off(problem):
        model, x = build(problem)[:2]
        model.objective += 1e-9
        return model, x

    assert "overcharges" in findings(a_billionth_off, problem)


def test_a_wrong_answer_to_a_right_model_is_the_solvers():
    """CBC takes 1e-9 for 0, and times M that is a whole range."""
    example = {}
    exec(EXAMPLE.read_text(), example)
    problem = rc.Problem("range-cut", [0, 1, 5, 7, 20], 3)
    report = rc.check_model(problem, lambda problem: example["build"](problem, big_m=1e11))
    assert report.ok
    assert "the model is right, and its solver is wrong: CBC" in report.remarks[0].finding.message
    assert not rc.check_model(problem, example["right"]).remarks


def test_what_cannot_be_read_is_refused_by_name():
    with pytest.raises(rc.InputError, match=r"must return \(model, x\)"):
        rc.check_model(LINE, lambda problem: pulp.LpProblem())
    with pytest.raises(rc.InputError, match="not None"):
        assert_model(None)


@pytest.mark.parametrize(("objective", "suffix"), [("range-cut", "lp"), ("max-range", "mps")])
def test_an_exported_file_is_the_model_of_its_instance_only(objective, suffix, tmp_path):
    problem = rc.Problem(objective, [0, "1.5", 5, 7], 2)
    rc.export(problem, tmp_path / f"model.{suffix}")
    assert rc.check_model(problem, model_file=tmp_path / f"model.{suffix}").ok
    assert rc.check_model(problem.replace(values=[0, 2, 5, 7]), model_file=tmp_path / f"model.{suffix}").failures


def test_a_failure_is_shrunk_saved_and_replayed(cli, tmp_path):
    flags = ["--objective", "range-cut", "--model", f"{EXAMPLE}:wrong", "--fail-fast", "--jobs", 2]
    done = cli("verify", *flags, "--json", "--junit", "report.xml")
    failure = json.loads(done.stdout)["failures"][0]
    assert (done.returncode, failure["kind"], len(failure["instance"]["values"])) == (1, "overcharges", 2)
    assert "top_" in (tmp_path / "report.xml").read_text()
    replayed = cli(*shlex.split(failure["replay"])[1:])
    assert (replayed.returncode, "forced by" in replayed.stdout) == (1, True)


def test_a_command_may_print_the_model(tmp_path):
    script = tmp_path / "print_model.py"
    script.write_text(
        "import runpy, rangeclust as rc\n"
        f"model, x = runpy.run_path({str(EXAMPLE)!r})['right'](rc.read_problem('-'))\n"
        f"model.writeLP({str(tmp_path / 'model.lp')!r})\n"
        f"print(open({str(tmp_path / 'model.lp')!r}).read())\n"
    )
    assert rc.campaign(rc.Scope("range-cut"), model_cmd=shlex.join([sys.executable, str(script)]), cases=2).ok
    with pytest.raises(rc.InputError, match="the command's output"):
        rc.campaign(rc.Scope("range-cut"), model_cmd="echo nonsense", cases=1)
