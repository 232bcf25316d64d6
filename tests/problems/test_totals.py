"""A series or a data frame is data as given. A row that looks like a total gets a note."""

import re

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
        pd.Series(WITH_TOTAL["height"]),
        pl.DataFrame(WITH_TOTAL),
    ],
)
def test_a_total_is_read_with_a_note(values, caplog):
    assert rc.Problem("range-sum", values).n == 5
    assert re.search(r"values\[4\] .*looks like a total", caplog.text)


def test_plain_numbers_get_no_note(caplog):
    assert rc.Problem("range-sum", pivot("sum").drop("All")).values == TREES["height"]
    assert rc.Problem("range-sum", pivot("sum").to_numpy()).values == WITH_TOTAL["height"]
    assert not caplog.text


def test_the_estimator_names_the_row_of_x(caplog):
    rc.RangeClustering(drop_missing=True).fit(pd.Series([10, np.nan, 12, 30, 52], ["a", "b", "c", "d", "Total"]))
    assert "X[4] ('Total')" in caplog.text


def test_a_total_of_many_floats_is_found(caplog):
    series = pd.Series(np.random.default_rng(0).random(5000)).rename(lambda i: f"row {i}")
    rc.Problem("range-sum", series)
    assert not caplog.text
    series["Viso"] = series.sum()
    rc.Problem("range-sum", series)
    assert "values[5000] ('Viso')" in caplog.text


@pytest.mark.parametrize("numbers", [[1, 2, 3], [50, 27, 15, 8], [1, 2, 3, 6], [1, 1, 2, 3, 5, 8], [1, 2, 3, 4, 10]])
def test_a_sum_by_chance_is_data(numbers):
    names = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay"][: len(numbers)]
    assert rc.Problem("range-sum", pd.Series(numbers, names)).values == numbers
