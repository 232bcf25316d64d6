import pickle
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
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
