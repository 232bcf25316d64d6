from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.problems.exact.arrays import exact_array
from rangeclust.problems.exact.numbers import exact_text, parse


def read(values):
    return list(exact_array(values, "values"))


@pytest.mark.parametrize(
    ("values", "meaning"),
    [
        (["0.1", "1/3", "2e-3", " -4 "], ["1/10", "1/3", "1/500", -4]),
        ([0.1, 0.25, 7.0], ["1/10", "1/4", 7]),
        (np.array([0.1, 1 / 3]), [0.1, 1 / 3]),
        ([0.1, 1e15], [0.1, 10**15]),
        ([1e23, 3e23], [10**23, 3 * 10**23]),
        ([1e-30, 2.5e-30], ["1e-30", "2.5e-30"]),
        ([0.0, -0.0], [0, 0]),
        ([2**60 + 1, 0.1], [2**60 + 1, "1/10"]),
        ([10**40, -1], [10**40, -1]),
        (np.array([2**64 - 1, 0], dtype=np.uint64), [2**64 - 1, 0]),
        (np.array([-(2**63), 2**63 - 1]), [-(2**63), 2**63 - 1]),
        ([Decimal("0.1"), Fraction(1, 7), np.int8(3)], ["1/10", "1/7", 3]),
        (pd.Series([3, 1, 2], index=[2, 0, 1]), [3, 1, 2]),
        ([0.5] * 100 + [1 / 3], [0.5] * 100 + [1 / 3]),
    ],
)
def test_numbers_mean_what_the_rules_say(values, meaning):
    assert read(values) == [Fraction(x) for x in meaning]


@given(st.lists(st.integers(-(10**15) + 1, 10**15 - 1), min_size=1), st.integers(-30, 30))
def test_floats_on_a_grid_mean_their_decimals(steps, exponent):
    texts = [f"{step}e{exponent}" for step in steps]
    assert read([float(text) for text in texts]) == [Fraction(text) for text in texts]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False)))
def test_other_floats_mean_their_binary_value(floats):
    floats = [*floats, 1 / 3]
    assert read(floats) == [Fraction(x) for x in floats]


@given(st.lists(st.from_regex(r"\A[-+]?([0-9]{1,22}(\.[0-9]{0,22})?|\.[0-9]{1,30})(e-?[0-9])?\Z"), min_size=1))
def test_texts_in_bulk_are_read_as_one_by_one(texts):
    texts = texts * 101
    assert read(texts) == [Fraction(text) for text in texts]


def test_integers_of_any_length_survive_text():
    number = Fraction(7**9000, 3**9001)
    assert parse(exact_text(number), "x") == number


@pytest.mark.parametrize("text", ["1e999999999", "1/0", "", "1_000", "0x10", "nan", "1.2.3", "-", "9" * 200_001])
def test_bad_text_is_refused(text):
    with pytest.raises(rc.InputError, match=r"values\[150\]"):
        read(["1"] * 150 + [text])


@pytest.mark.parametrize(
    "values",
    [
        ["7e9999"] * 6000,
        [Decimal("-7e9999")] + [1] * 5000,
        ["7e-9999"] + ["1"] * 5000,
        ["7e-9999"] + [0.5] * 5000,
        ["1/1" + "0" * 9999] + ["1e0"] * 5000,
    ],
)
def test_short_texts_cannot_fill_the_memory(values):
    assert read(values[:3]) == list(map(Fraction, map(parse, map(str, values[:3]), "xyz")))
    with pytest.raises(rc.InputError, match="too long to hold"):
        read(values)


def test_nor_can_one_fine_weight():
    with pytest.raises(rc.InputError, match="too long to hold"):
        rc.solve(rc.Problem("range-cut", range(5000), edges=[(0, 1, "7e-9999")]))


def test_any_number_of_floats_may_be_given_as_text(monkeypatch):
    monkeypatch.setattr("rangeclust.problems.exact.arrays.MAX_GROWTH_BITS", 0)
    texts = ["1.7976931348623157e308", "4.9406564584124654e-324", *["1"] * 200]
    assert read(texts) == list(map(Fraction, texts))


def test_the_callers_array_is_not_shared():
    values = np.array([1 / 3, 2.0])
    problem = rc.Problem("range-sum", values, 1)
    values[1] = 9
    assert problem.values[1] == 2
