import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.neighbors import kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

import rangeclust as rc
from support import GRAPH_FREE, instances, optimum


class FirstFeature(rc.RangeClustering):
    """scikit-learn's checks feed several features."""

    def _feature(self, table):
        return table[:, 0]


@parametrize_with_checks(
    [FirstFeature()],
    expected_failed_checks=lambda _: dict.fromkeys(["check_fit1d", "check_fit2d_predict1d"], "flat input is allowed"),
)
@pytest.mark.filterwarnings("ignore:equal values")
def test_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


def test_attributes_and_the_rule_for_new_values():
    model = rc.RangeClustering(3).fit(pd.DataFrame({"x": [0.3, 5, 0.1, 9, 5.5]}))
    assert (model.labels_.tolist(), model.objective_) == ([0, 1, 0, 2, 1], Fraction(7, 10))
    assert (model.intervals_.tolist(), model.breaks_.tolist()) == ([[0.1, 0.3], [5, 5.5], [9, 9]], [0.1, 0.3, 5.5, 9])
    new = pd.DataFrame({"x": [-4, 0.3, 0.31, 5.5, 6, 100]})
    assert pickle.loads(pickle.dumps(model)).predict(new).tolist() == [0, 0, 1, 1, 2, 2]


@pytest.mark.filterwarnings("ignore:equal values")
@pytest.mark.parametrize("method", ["auto", "brute"])
@pytest.mark.parametrize("objective", GRAPH_FREE)
def test_predict_on_the_training_data_gives_the_labels(objective, method):
    for p in instances(objective, 60, max_n=7):
        model = rc.RangeClustering(p.k, objective, gamma=p.gamma, normalizer=p.normalizer, method=method)
        x = list(p.values)
        assert model.fit(x).objective_ == optimum(p)
        assert model.predict(x).tolist() == model.labels_.tolist()
        if len(set(zip(x, model.labels_))) == len(set(x)):
            assert [model.predict([value])[0] for value in x] == model.labels_.tolist()


def test_large_integers_stay_exact():
    assert rc.RangeClustering().fit([2**63, 2**63 + 1, -1]).objective_ == 1


def test_splitting_equal_values_warns():
    with pytest.warns(UserWarning, match="equal values"):
        model = rc.RangeClustering(3).fit([1, 1, 1, 2])
    assert model.predict([1, 2]).tolist() == [0, 2]


GRAPH = nx.Graph([(0, 1, {"weight": 10}), (2, 3, {"weight": 10})])
DENSE = nx.to_numpy_array(GRAPH)


@pytest.mark.parametrize(
    "connectivity", [GRAPH, DENSE, np.triu(DENSE), nx.to_scipy_sparse_array(GRAPH), [(0, 1, 10), (2, 3, 10)]]
)
def test_connectivity_in_a_cloned_pipeline(connectivity):
    model = rc.RangeClustering(objective="range-cut", connectivity=connectivity)
    pipeline = clone(make_pipeline(FunctionTransformer(), model))
    assert pipeline.fit_predict([[0], [5], [1], [6]]).tolist() == [0, 0, 1, 1]
    assert (pipeline[-1].objective_, hasattr(pipeline[-1], "predict")) == (10, False)


def test_a_nearest_neighbour_graph_is_mirrored():
    model = rc.RangeClustering(objective="range-cut", connectivity=lambda x: kneighbors_graph(x, 1), cut_weight="1/4")
    assert model.fit([[0], [1], [5]]).objective_ == Fraction(5, 4)


@pytest.mark.parametrize(
    ("top", "within", "beyond"),
    [
        (Decimal("0.1"), [0.1, "0.1", Fraction(1, 10)], [math.nextafter(0.1, 1), np.float32(0.1)]),
        (0.3, [0.3, Decimal("0.3"), Fraction(3, 10)], [Decimal("0.3000000000000000000001"), 0.1 + 0.2]),
        (Fraction(1, 3), [1 / 3, "1/3"], [math.nextafter(1 / 3, 1), Decimal("0.33333333333333333334")]),
        (1 / 3, [1 / 3, Fraction(1 / 3)], [Fraction(1, 3)]),
        (2**53, [2.0**53, 2**53], [2**53 + 1, np.uint64(2**64 - 1), 10**400]),
        (2**53 + 3, [2**53 + 3, 2.0**53 + 2, -(10**400)], [2.0**53 + 4]),
        (1e23, [10**23, 1e23], [10**23 + 1]),
        (10**400, [1e308, 2**62 - 1], [10**400 + 1]),
    ],
)
def test_predict_compares_exactly(top, within, beyond):
    model = rc.RangeClustering().fit([top, top * 2])
    expected = [0] * len(within) + [1] * len(beyond)
    assert model.predict(within + beyond).tolist() == expected
    assert [model.predict([x])[0] for x in within + beyond] == expected


def test_floats_that_were_binary_at_fit_are_so_in_predict():
    model = rc.RangeClustering().fit([0.1, 1 / 3])  # the float 0.1 is a little above 1/10
    assert model.predict([0.1, Fraction(0.1), Fraction(0.1) + Fraction(1, 10**30)]).tolist() == [0, 0, 1]
    model = rc.RangeClustering().fit([0.3, 2 / 3])  # and the float 0.3 a little below 3/10
    assert model.predict([0.3, Decimal("0.3")]).tolist() == [0, 1]


def cut(connectivity, X, **options):
    return rc.RangeClustering(objective="range-cut", connectivity=connectivity, **options).fit(X)


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_a_matrix_may_be_asymmetric_in_its_last_digits_only(kind):
    X = np.random.default_rng(1).normal(50, 1, (8, 1))
    kernel = rbf_kernel(X).astype(kind)
    kernel[0, 1] = np.nextafter(kernel[1, 0], kind(2))
    triples = [(i, j, max(kernel[i, j], kernel[j, i])) for i in range(8) for j in range(i)]
    assert cut(kernel, X).objective_ == optimum(rc.Problem("range-cut", X[:, 0], edges=triples))
    kernel[0, 1] *= 1.001
    with pytest.raises(rc.InputError, match="not symmetric"):
        cut(kernel, X)


def test_a_labelled_matrix_meets_the_index():
    matrix = pd.DataFrame(DENSE, index=list("abcd"), columns=list("abcd")).loc[list("acbd"), list("dabc")]
    assert cut(matrix, pd.Series([0, 5, 1, 6], list("abcd"))).labels_.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("matrix", "index"),
    [
        (pd.DataFrame(DENSE), [3, 0, 2, 1]),
        (pd.DataFrame(DENSE, [3, 0, 2, 1], [3, 0, 2, 1]), None),
        (pd.DataFrame(DENSE, list("wxyz"), list("wxyz")), list("abcd")),
        (pd.DataFrame(DENSE, list("abcd"), list("abcd")), list("acbz")),
        (pd.DataFrame(np.triu(DENSE), list("wxyz")), None),
    ],
)
def test_a_matrix_whose_labels_name_no_rows_goes_by_position(caplog, matrix, index):
    assert cut(matrix, pd.Series([0, 5, 1, 6], index)).labels_.tolist() == [0, 0, 1, 1]
    assert "To match by name" in caplog.text


def test_a_row_that_is_left_out_takes_its_edges_with_it():
    X = np.array([[0], [np.nan], [5], [1], [6]])
    triples = [(0, 1, 99), (1, 3, math.inf), (0, 2, 10), (3, 4, 10)]
    model = cut(triples, X, drop_missing=True)
    assert (model.objective_, model.fit_transform(X).tolist()) == (10, [[0], [-1], [0], [1], [1]])
    with pytest.raises(rc.InputError, match="fit_transform"):
        model.transform(X)
    kept = X[[0, 2, 3, 4]]
    assert cut(rbf_kernel, X, drop_missing=True).objective_ == cut(rbf_kernel, kept).objective_
    assert cut(abs(X - X.T), X, drop_missing=True).objective_ == cut(abs(kept - kept.T), kept).objective_


def test_in_a_column_transformer():
    frame = pd.DataFrame({"x": [1, None, 2, 9], "y": [5, 0, 5, 6]}, index=list("abcd"))
    steps = [("class", rc.RangeClustering(drop_missing=True), ["x"]), ("flat", rc.RangeClustering(), "y")]
    transformer = ColumnTransformer(steps).set_output(transform="pandas")
    expected = pd.DataFrame({"class__x": [0, -1, 0, 1], "flat__y": [1, 0, 1, 1]}, index=list("abcd"))
    assert transformer.fit_transform(frame).equals(expected)
    assert transformer.transform(frame[1:2]).equals(expected[1:2])


def test_several_features_are_refused():
    with pytest.raises(rc.InputError, match="2 features"):
        rc.RangeClustering().fit(np.eye(2))


def test_without_the_extra_it_says_how_to_install_it():
    script = (
        "import sys; sys.modules['sklearn'] = None\nfrom rangeclust import *\nfrom rangeclust import RangeClustering"
    )
    error = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert "line 3" in error
    assert "pip install" in error
