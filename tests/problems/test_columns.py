from datetime import time
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from scipy import sparse

import rangeclust as rc


def arrow():
    return pytest.importorskip("pyarrow")


BIG = [2**60 + 1, 2**60 + 2, 2**60 + 9]
NULLABLE = {
    "Int64": lambda x: pd.Series(x, dtype="Int64"),
    "arrow in pandas": lambda x: pd.Series(x, dtype=pd.ArrowDtype(arrow().int64())),
    "category": lambda x: pd.Series(pd.array(x, dtype="Int64")).astype("category"),
    "frame": lambda x: pd.DataFrame({"x": pd.array(x, dtype="UInt64")}),
    "polars": pl.Series,
    "polars, 128 bits": lambda x: pl.Series(x, dtype=pl.Int128),
    "polars frame": lambda x: pl.DataFrame({"x": x}),
    "arrow": lambda x: arrow().array(x),
    "arrow decimals": lambda x: arrow().array(x, arrow().decimal128(30)),
    "arrow table": lambda x: arrow().table({"x": x}),
    "masked": lambda x: np.ma.masked_equal([entry or 0 for entry in x], 0),
    "masked column": lambda x: np.ma.masked_equal([[entry or 0] for entry in x], 0),
    "xarray": xr.DataArray,
    "list": list,
}


@pytest.mark.parametrize("hold", NULLABLE.values(), ids=NULLABLE)
def test_no_holder_rounds_an_integer_or_hides_a_gap(hold):
    assert rc.Problem("range-sum", hold(BIG)).values == BIG
    gapped = hold([BIG[0], None, *BIG[1:]])
    with pytest.raises(rc.InputError, match=r"values\[1\] is (missing|masked|None)"):
        rc.Problem("range-sum", gapped)
    with pytest.raises(rc.InputError, match=r"X\[1\] is missing.*drop_missing=True"):
        rc.RangeClustering().fit(gapped)
    model = rc.RangeClustering(drop_missing=True).fit(gapped)
    assert (model.objective_, model.intervals_.tolist()) == (1, [BIG[:2], [BIG[2]] * 2])
    assert model.labels_.tolist() == model.predict(gapped).tolist() == [0, -1, 0, 1]


@pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, lambda d: arrow().table(d), lambda d: pd.DataFrame(d).to_records(False)]
)
def test_a_frame_gives_its_one_column_of_numbers(frame, caplog):
    others = {"name": ["a", "b"], "day": ["2020-01-02", "2020-01-03"], "ok": [True, False]}
    assert rc.Problem("range-sum", frame(others | {"x": [5, 7]})).values == [5, 7]
    with pytest.raises(rc.InputError, match=r"no column .* 'name', 'day', 'ok'"):
        rc.Problem("range-sum", frame(others))
    for spoilt in (["<18", "65+"], [None, None], [np.nan, np.nan], [time(1), time(2)]):
        caplog.clear()
        assert rc.Problem("range-sum", frame({"n": [5, 7], "x": spoilt})).values == [5, 7]
        assert "read column 'n' of values, as there are no plain numbers in 'x'" in caplog.text
    for rival in ([0.5, 1.5], ["<0.5", "3"], [Decimal(1), Decimal(2)]):
        with pytest.raises(rc.InputError, match=r"several columns .* 'id', 'x'"):
            rc.Problem("range-sum", frame({"id": [1, 2], "x": rival}))


class Unwilling:
    def __array__(self, dtype=None, copy=None):
        raise TypeError("it is on another device")


@pytest.mark.parametrize(
    "thing",
    [
        *[
            None,
            3,
            "12",
            {1: 2},
            {1, 2},
            Unwilling(),
            np.array(5),
            np.zeros((2, 2, 2)),
            [[1], [2, 3]],
            [1, [2]],
            [{}, {}],
        ],
        *[
            [1j, 2],
            [np.timedelta64(1, "D")] * 2,
            pd.to_datetime(["2020", "2021"]),
            [1, np.ma.masked],
            [],
            pd.DataFrame(),
        ],
        *[
            sparse.eye_array(2),
            xr.Dataset({"x": ("t", [1, 2])}),
            pl.LazyFrame({"x": [1, 2]}),
            [True, False],
            [1, np.inf],
        ],
        pd.MultiIndex.from_tuples([(1, 2), (3, 4)]),
    ],
    ids=lambda thing: type(thing).__name__,
)
def test_anything_else_is_an_input_error(thing):
    fitted = rc.RangeClustering().fit([1, 2])
    for use in (lambda x: rc.Problem("range-sum", x), rc.RangeClustering().fit, fitted.predict):
        with pytest.raises(rc.InputError):
            use(thing)
