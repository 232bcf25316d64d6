"""The model check beyond tiny instances, and what it must never take for a pass."""

import json
import shlex
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import pytest
import z3
from formulations import RIGHT_AT_SIZE, RIGHT_MODELS, WRONG_AT_SIZE, WRONG_MODELS
from formulations.at_size import WITNESSES

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.campaigns.trials import model as model_trial
from rangeclust.verify.formulations import decider, ours, smt
from rangeclust.verify.formulations.decider import Decider, price_is
from rangeclust.verify.formulations.system import Affine, Constraint, InDomain, System, Variable
from rangeclust.verify.specs.partitions import Partitions, labels_from

textbook = RIGHT_MODELS["pulp_textbook"][0]
LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2, edges=[(1, 2, 1)])
LARGE = rc.Problem("range-cut", [x * x % 101 for x in range(30)], 3, edges=[(i, i + 1, 2) for i in range(29)])


@pytest.fixture(autouse=True)
def fewer_samples(monkeypatch):
    """With no limit in seconds that a busy machine could reach."""
    effort = replace(model_trial.ALONE, samples=14, seconds=1000, seeks_optimum=False, listed=0)
    monkeypatch.setattr(model_trial, "ALONE", effort)
    monkeypatch.setattr("rangeclust.verify.formulations.inquiry._MOST_GLANCE_SECONDS", 0)


def changed(change, base=textbook):
    def build(problem):
        model, x = base(problem)[:2]
        change(model, x)
        return model, x

    return build


def rebate_on(labels):
    """Only this partition is priced too low."""

    def change(model, x):
        rebate = model.add_variable("rebate", 0, 1)
        for i, j in product(range(len(labels)), repeat=2):
            for c in range(len(x[0])):
                model += rebate <= (1 - x[i][c] + x[j][c] if labels[i] == labels[j] else 2 - x[i][c] - x[j][c])
        model.objective -= rebate

    return changed(change)


@pytest.mark.parametrize("labels", [labels_from(clusters) for clusters in Partitions(4, 2)], ids=str)
def test_an_undercharge_is_found_on_any_one_partition(labels):
    (failure,) = rc.check_model(LINE, rebate_on(labels)).failures
    assert (failure.finding.kind, failure.finding.labels) == ("undercharges", labels)


@pytest.mark.parametrize("optimum_only", [False, True])
@pytest.mark.parametrize("answered", range(4))
def test_unknown_is_never_taken_for_no_point(answered, optimum_only, monkeypatch):
    checked, answers = decider._checked, []

    def giving_up(solver, assumptions):
        answers.append(checked(solver, assumptions) if len(answers) < answered else z3.unknown)
        return answers[-1]

    monkeypatch.setattr(decider, "_checked", giving_up)
    report = rc.check_model(LINE, textbook, optimum_only=optimum_only)
    assert (report.ok, report.failures, report.inconclusive) == (False, [], 1)


def test_one_undecided_sample_makes_a_large_case_inconclusive(monkeypatch):
    exists, questions = Decider.exists, []

    def once_undecided(self, *facts):
        questions.append(facts)
        if len(questions) == 6:
            raise decider.Undecided("gave up")
        return exists(self, *facts)

    monkeypatch.setattr(Decider, "exists", once_undecided)
    report = rc.check_model(LARGE, textbook)
    assert (report.ok, report.failures, report.inconclusive) == (False, [], 1)


@pytest.mark.parametrize("seed", range(25))
def test_both_of_z3s_wordings_have_the_points_that_plain_enumeration_has(seed):
    rng = Random(seed)
    variables = tuple(Variable(f"v{v}", ((Fraction(0), Fraction(1)),), True) for v in range(5))

    def row():
        terms = {v: Fraction(rng.choice([-3, -2, -1, 1, 2, 5])) for v in rng.sample(range(5), rng.randint(1, 5))}
        ends = sorted(Fraction(rng.randint(-8, 12), 2) for _ in range(2))
        domain = rng.choice([(ends[0], None), (None, ends[1]), tuple(ends)])
        return Constraint("row", InDomain(Affine(terms, Fraction(rng.randint(-2, 2), 2)), (domain,)))

    system = System(variables, (row(), row()), Affine({v: Fraction(2**v) for v in range(5)}))
    points = (list(map(Fraction, point)) for point in product((0, 1), repeat=5))
    prices = {system.objective.at(point) for point in points if not system.broken_at(point)}
    for rescues in (0, 10**6):
        asked = Decider(system, Fraction(1), "", Deadline())
        asked._rescues = rescues
        assert not asked.exists(*(smt.negation(price_is("=", price)) for price in prices))
        assert all(asked.point(price_is("=", price)) for price in prices)


def test_a_large_instance_is_sampled_and_the_verdict_says_so():
    assert "(0 complete, 1 sampled)" in rc.check_model(LARGE, textbook).verdict
    assert "(1 complete, 0 sampled)" in rc.check_model(LINE, textbook).verdict


@pytest.mark.parametrize("name", RIGHT_AT_SIZE)
def test_a_right_model_passes_on_samples(name):
    build, scope = RIGHT_AT_SIZE[name]
    values, objective = [x * x % 31 for x in range(13)], scope["objective"]
    options = {"gamma": "1/2"} if objective.startswith("weighted") else {"normalizer": scope.get("normalizer")}
    edges = [(i, (i + 3) % 13, 2) for i in range(13)] if "cut" in objective else None
    assert rc.check_model(
        rc.Problem(objective, values, 2 if "gamma" in options else 3, edges=edges, **options), build
    ).ok


@pytest.mark.parametrize("name", [name for name, witness in WITNESSES.items() if witness.problem.n <= 20])
def test_a_fault_at_size_is_found_on_its_witness(name):
    problem, labels = WITNESSES[name].problem, WITNESSES[name].labels
    report = rc.check_model(
        problem, WRONG_AT_SIZE[name][0], solutions=[] if labels is None else [labels], time_limit=600
    )
    assert report.failures


def at_most(size):
    def change(model, x):
        for c, column in enumerate(zip(*x)):
            model += sum(column) <= size, f"count_{c}"

    return changed(change)


def test_a_cap_on_a_count_is_found_by_the_extremes_and_its_row_is_named():
    (failure,) = rc.check_model(LARGE, at_most(27)).failures
    assert failure.finding.kind == "excludes"
    assert any(text.startswith("count_") for _, text in failure.finding.details)


def test_given_solutions_are_priced_and_must_be_solutions():
    labels = [i * 7 % 11 % 3 for i in range(12)]
    problem = LARGE.replace(values=LARGE.values[:12], edges=None)
    assert rc.check_model(problem, rebate_on(labels)).ok
    assert rc.check_model(problem, rebate_on(labels), solutions=[labels]).failures
    with pytest.raises(rc.InputError, match="is no partition"):
        rc.check_model(problem, textbook, solutions=[[0] * 12])


def test_a_large_instance_is_still_asked_for_points_that_are_no_partition():
    def one_row_short(problem):
        whole = ours.build(problem)
        return replace(whole, system=replace(whole.system, constraints=whole.system.constraints[1:]))

    problem = rc.Problem("range-sum", range(14), 3)
    assert [f.finding.kind for f in rc.check_model(problem, one_row_short).failures] == ["admits-non-partition"]
    assert rc.check_model(problem.replace(min_size=2), lambda p: textbook(p.replace(min_size=1))).failures


def test_a_thorough_failure_is_saved_with_its_labels_and_replays(cli, tmp_path):
    example = Path(__file__).parents[2] / "examples/models/range_cut.py"
    (tmp_path / "capped.py").write_text(
        f"import runpy\nright = runpy.run_path({str(example)!r})['right']\n"
        "def build(problem):\n"
        "    model, x = right(problem)\n"
        "    for column in zip(*x):\n"
        "        model += sum(column) <= 8\n"
        "    return model, x\n"
    )
    flags = ["--objective", "range-cut", "-k", 2, "--min-n", 10, "--max-n", 14, "--without", "infinite"]
    done = cli("verify", *flags, "--model", "capped:build", "--thorough", "--fail-fast", "--timeout", 99, "--json")
    (failure,) = json.loads(done.stdout)["failures"]
    assert (failure["kind"], len(failure["instance"]["values"])) == ("excludes", 10)
    assert "--timeout 99" in failure["replay"]
    assert cli(*shlex.split(failure["replay"])[1:]).returncode == 1


def test_empty_clusters_pass_only_with_the_flag_and_only_at_their_price():
    build = WRONG_MODELS["pulp_empty_clusters"][0]
    problem = rc.Problem(WRONG_MODELS["pulp_empty_clusters"][1]["objective"], [0, 1, 5, 7], 2)
    report = rc.check_model(problem, build)
    assert ("--allow-empty" in str(report), "moved: it is" in str(report)) == (True, False)
    assert rc.check_model(problem, build, allow_empty=True).ok
    assert rc.check_model(problem, build, allow_empty=True, optimum_only=True).ok

    def cheap_when_empty(model, x):
        rebate = model.add_variable("rebate", 0, 1)
        for row in x:
            model += rebate <= 1 - row[0]
        model.objective -= rebate

    (failure,) = rc.check_model(problem, changed(cheap_when_empty, build), allow_empty=True).failures
    assert (failure.finding.kind, failure.finding.labels) == ("undercharges", [0, 0, 0, 0])


def test_optimum_only_is_not_advised_where_it_was_given_or_would_fail():
    def apart(model, x):
        for c in (0, 1):
            model += x[0][c] + x[1][c] <= 1

    for optimum_only in (False, True):
        report = rc.check_model(LINE, changed(apart), optimum_only=optimum_only)
        assert (bool(report.failures), "--optimum-only" in str(report)) == (True, False)


def test_optimum_only_goes_by_a_proven_optimum_at_size():
    problem = rc.Problem("range-cut", [*range(9), *range(50, 59)], 2)
    assert rc.check_model(problem, at_most(9), optimum_only=True).ok
    assert rc.check_model(problem.replace(values=[*range(10), *range(50, 58)]), at_most(9), optimum_only=True).failures


def test_a_square_x_that_is_transposed_gets_a_hint():
    def transposed(problem):
        model, x = RIGHT_MODELS["pulp_representatives"][0](problem)[:2]
        return model, list(zip(*x))

    assert "transposed" in str(rc.check_model(LINE, transposed))


def test_a_candidates_saved_failure_is_not_replayed_beyond_a_models_scope(tmp_path):
    rc.export(rc.Problem("range-cut", [0, 1, 2**70 + 1], 2), tmp_path / "failure-range-cut-0.json")
    report = rc.campaign(rc.Scope("range-cut"), model=textbook, cases=3, out=tmp_path)
    assert (report.ok, report.cases, "Left out" in report.scope) == (True, 3, True)


def test_what_pulp_would_refuse_is_an_invalid_model():
    def leftover(model, x):
        model += model.add_variable("old", 0, 1) >= 0, "deleted"
        del model._constraints["deleted"]

    def endless(model, x):
        x[0][0].upBound = float("inf")

    for change in (leftover, endless):
        assert [f.finding.kind for f in rc.check_model(LINE, changed(change)).failures] == ["invalid-model"]
