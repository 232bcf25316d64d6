"""A series or a data frame meets the same rule on totals as a file."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import rangeclust as rc

TREES = {"tree": ["Ash", "Elm", "Fir", "Oak"], "height": [10, 12, 30, 35]}
WITH_TOTAL = {"tree": [*TREES["tree"], "Viso"], "height": [*TREES["height"], 87]}


def pivot(how):
    return pd.DataFrame(TREES).pivot_table("height", "tree", aggfunc=how, margins=True)


@pytest.mark.parametrize(
    "values",
    [
        pivot("sum"),
        pivot("mean"),
        pivot("max")["height"],
        pivot("sum").reset_index(),
        pivot("sum")["height"].to_xarray(),
        pivot("sum") / 7,
        pd.DataFrame(TREES | {"site": list("aabb")}).pivot_table("height", ["site", "tree"], margins=True),
        pd.DataFrame(WITH_TOTAL),
        pd.DataFrame(WITH_TOTAL | {"tree": [*TREES["tree"], None]}),
        pd.Series(WITH_TOTAL["height"], [1, 2, 3, 4, "Total"]),
        pl.DataFrame(WITH_TOTAL),
    ],
)
def test_a_labelled_total_is_refused(values):
    with pytest.raises(rc.InputError, match=r"values\[4\] .*looks like a total"):
        rc.Problem("range-sum", values)


def test_both_remedies_work():
    assert rc.Problem("range-sum", pivot("sum").drop("All")).values == TREES["height"]
    assert rc.Problem("range-sum", pivot("sum").to_numpy()).values == WITH_TOTAL["height"]


def test_the_estimator_names_the_row_of_x():
    column = pd.Series([10, np.nan, 12, 30, 52], ["a", "b", "c", "d", "Total"])
    with pytest.raises(rc.InputError, match=r"X\[4\] \('Total'\)"):
        rc.RangeClustering(drop_missing=True).fit(column)


def test_a_total_of_many_floats_is_found():
    series = pd.Series(np.random.default_rng(0).random(5000)).rename(lambda i: f"row {i}")
    assert rc.Problem("range-sum", series).n == 5000
    series["Viso"] = series.sum()
    with pytest.raises(rc.InputError, match="Viso"):
        rc.Problem("range-sum", series)


def test_a_row_with_no_label_or_with_an_edge_gets_a_warning(caplog):
    assert rc.Problem("range-sum", pd.Series(WITH_TOTAL["height"])).n == 5
    named = pd.Series(WITH_TOTAL["height"], WITH_TOTAL["tree"])
    assert rc.Problem("range-cut", named, edges=[("Ash", "Viso", 1)]).n == 5
    assert caplog.text.count("looks like a total, but all was read as data") == 2


@pytest.mark.parametrize("numbers", [[1, 2, 3], [1, 2, 3, 6], [1, 1, 2, 3, 5, 8], [1, 2, 3, 4, 10]])
def test_a_sum_by_chance_is_data(numbers):
    names = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay"][: len(numbers)]
    assert rc.Problem("range-sum", pd.Series(numbers, names)).values == numbers
