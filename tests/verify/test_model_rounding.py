"""A model is judged as it is written: what is right passes, and a pass bounds each price's error."""

import math
from fractions import Fraction

import pulp
import pytest
from formulations import RIGHT_MODELS
from hypothesis import given, settings
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.formulations.pricing import Pricing
from rangeclust.verify.formulations.readers.built import read_model
from rangeclust.verify.specs.ranges import RangeOracle


def decimal(number):
    whole, rest = divmod(abs(number) * 10**30, 10**30)
    assert rest.denominator == 1
    return f"{'-' if number < 0 else '+'}{whole}.{int(rest):030d}".rstrip("0")


def big_m_text(values, big, *, too_low=0, factor=1, objective="high_0 + high_1 - low_0 - low_1", extra=""):
    """Range sum with k=2, with every number spelled out in full. Each top row is `too_low`."""
    values, big, factor = list(map(Fraction, values)), Fraction(big), Fraction(factor)
    items, one, m = range(len(values)), decimal(factor), decimal(factor * big)[1:]
    rows = [f"one_{i}: x_{i}_0 + x_{i}_1 = 1" for i in items]
    for c in (0, 1):
        rows.append(f"use_{c}: {' + '.join(f'x_{i}_{c}' for i in items)} >= 1")
        for i, value in enumerate(values):
            rows.append(f"top_{i}_{c}: {one} high_{c} - {m} x_{i}_{c} >= {decimal(factor * (value - big - too_low))}")
            rows.append(f"bottom_{i}_{c}: {one} low_{c} + {m} x_{i}_{c} <= {decimal(factor * (value + big))}")
    free = [f"{end}_{c} free" for end in ("high", "low") for c in (0, 1)]
    binaries = [f"x_{i}_{c}" for i in items for c in (0, 1)]
    return "\n".join(["Minimize", objective, "Subject To", *rows, extra, "Bounds", *free, "Binaries", *binaries, "End"])


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "model.lp"

    def run(values, text):
        path.write_text(text)
        return rc.check_model(rc.Problem("range-sum", values, 2), model_file=path)

    return run


def test_a_tenth_too_low_beside_a_large_m_is_a_fault(check):
    (failure,) = check([0, 1, 5], big_m_text([0, 1, 5], 4 * 10**9, too_low=Fraction("0.1"))).failures
    assert (failure.finding.kind, failure.finding.value, failure.finding.price) == ("undercharges", 1, Fraction("0.8"))


def test_an_idle_long_number_excuses_nothing(check):
    values = [1700000000, 1700000001, 1700000002]
    text = big_m_text(values, 2, objective="0 high_0", extra="idle: 0.333333333333 spare >= 0")
    assert [failure.finding.kind for failure in check(values, text).failures] == ["undercharges"]


def test_an_error_that_rounding_might_explain_is_inconclusive(check):
    values = [0, 1000, 3000000]
    report = check(values, big_m_text(values, 10**15, too_low=-1000, factor=Fraction(1, 10**15)))
    assert (report.ok, report.failures, report.inconclusive) == (False, [], 1)
    assert "rounding might explain" in report.verdict
    assert "as it is written, a partition costs 1000" in str(report)


VALUES = st.lists(st.integers(0, 900).map(lambda cents: Fraction(cents, 100)), min_size=3, max_size=4, unique=True)
SHIFTS = st.sampled_from([0, -7, 10**6, 1700000000, -(10**13)])
FACTORS = st.sampled_from([1, 1000, Fraction(1, 10**4), Fraction(1, 10**9), Fraction(3, 10**12)])
BIG = st.integers(1, 18).map(lambda digits: 10**digits)


@settings(max_examples=40)
@given(VALUES, SHIFTS, FACTORS, BIG)
def test_what_is_right_as_written_passes_with_no_allowance(check, values, shift, factor, big):
    values = [value + shift for value in values]
    report = check(values, big_m_text(values, big, factor=factor))
    assert (report.ok, report.remarks) == (True, [])


@settings(max_examples=60)
@given(VALUES, SHIFTS, FACTORS, BIG, st.integers(0, 9), st.sampled_from([1, -1]))
def test_a_pass_means_an_error_of_a_millionth_at_most(check, values, shift, factor, big, digits, sign):
    values, too_low = [value + shift for value in values], Fraction(sign, 10**digits)
    report = check(values, big_m_text(values, big, too_low=too_low, factor=factor))
    error, optimum = abs(2 * too_low), rc.solve(rc.Problem("range-sum", values, 2)).value
    if report.ok:
        assert error <= report_allowance(report) * Fraction(106, 100) and error <= optimum / 10**6
    if big <= 1000 and abs(shift) < 10 and error > Fraction(1, 10**6):
        assert report.failures


def report_allowance(report):
    (remark,) = report.remarks
    return Fraction(remark.finding.message.split(" within ")[1].split()[0])


@pytest.mark.parametrize("name", ["pulp_over_size", "pulp_over_root", "pulp_any_normalizer"])
@pytest.mark.parametrize("shift", [0, 1000])
def test_a_textbook_model_passes_from_a_file_of_twelve_digits(name, shift, tmp_path):
    build, scope = RIGHT_MODELS[name]
    problem = rc.Problem(
        scope["objective"], [shift + x for x in (0, 1, 1, 5, 7)], 2, normalizer=scope.get("normalizer")
    )
    model, x = build(problem)[:2]
    for i, row in enumerate(x):
        for c, member in enumerate(row):
            member.name = f"x_{i}_{c}"
    model.writeLP(str(tmp_path / "model.lp"))
    assert rc.check_model(problem, model_file=tmp_path / "model.lp").ok


def with_a_row(add):
    def build(problem):
        model, x = RIGHT_MODELS["pulp_textbook"][0](problem)[:2]
        add(model, x)
        return model, x

    return build


LINE = rc.Problem("range-cut", [0, 1, 5, 7], 2)


def test_an_exclusion_by_a_hair_is_in_doubt_and_one_by_more_is_not():
    def capped(limit):
        return with_a_row(lambda model, x: model.addConstraint(pulp.lpSum(0.1 * row[0] for row in x) <= limit))

    def in_either_numbering(limit):
        def add(model, x):
            for c in (0, 1):
                model += pulp.lpSum(0.1 * row[c] for row in x) <= limit

        return with_a_row(add)

    assert rc.check_model(LINE, capped(0.3)).ok
    in_doubt = rc.check_model(LINE, in_either_numbering(0.3))  # three times the float 0.1 is above the float 0.3
    assert (in_doubt.failures, in_doubt.inconclusive) == ([], 1)
    assert rc.check_model(LINE, in_either_numbering(0.29999)).failures


def test_a_point_that_a_huge_m_lets_in_is_in_doubt():
    def unused(big):
        def add(model, x):
            is_on = model.add_variable("on", 1, 1, "Integer")
            for name in [name for name in model._constraints if name.startswith("filled")]:
                row = model._constraints[name]
                model._constraints[name] = pulp.lpSum(row.keys()) >= 1 - big * (1 - is_on)

        return with_a_row(add)

    assert rc.check_model(LINE, unused(1e6)).ok
    report = rc.check_model(LINE, unused(1e17))  # 1 - 1e17 is -1e17 in floats
    assert (report.failures, report.inconclusive) == ([], 1)


def test_a_campaign_sets_aside_only_its_own_long_numbers():
    def printed(big):
        def build(problem):
            model, x = RIGHT_MODELS["pulp_textbook"][0](problem)[:2]
            model.objective += model.add_variable("slack", 0)
            model += model.variablesDict()["slack"] + big * model.add_variable("on", 1, 1) >= big + math.ulp(big)
            return model, x

        return build

    report = rc.campaign(rc.Scope("range-cut", families="plain"), model=printed(1e15), cases=4)
    assert (report.failures, report.inconclusive) == ([], 4)


def test_a_huge_value_gives_no_traceback(check):
    values = [0, 1, Fraction(10) ** 5000]
    assert check(values, big_m_text([0, 1, 5], 5)).failures


def test_the_lowest_point_of_an_unbounded_model_is_far_below_any_cost():
    """Rounding must not be able to explain it."""
    problem = LINE.replace(values=[0, 1000, 5000, 7000])
    build = with_a_row(lambda model, x: model.setObjective(model.objective + model.add_variable("free")))
    formulation = read_model(problem, build(problem)).payload
    pricing = Pricing(RangeOracle(problem, allow_empty=False), formulation, Fraction(1), Fraction(0), Deadline())
    assert pricing.decider.price_at(pricing.lowest_point()) < -100 * 7000
