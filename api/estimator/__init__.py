"""Range clustering as a scikit-learn clusterer."""

import warnings
from numbers import Number
from typing import Any, Self

import numpy as np

from rangeclust.formats.load import checked_cut_weight
from rangeclust.methods.solve import solve
from rangeclust.problems.errors import InputError, SolverError
from rangeclust.problems.exact_array import Array, exact_array
from rangeclust.problems.objectives import OBJECTIVES, Objective
from rangeclust.problems.problem import Problem, for_edges

try:
    from scipy import sparse
    from sklearn.base import BaseEstimator, ClusterMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.utils.metaestimators import available_if
    from sklearn.utils.validation import check_is_fitted, validate_data
except ModuleNotFoundError:
    raise ImportError(
        "RangeClustering needs scikit-learn: pip install scikit-learn, or in a clone, pip install '.[sklearn]'"
    ) from None


def _is_graph_free(estimator: "RangeClustering") -> bool:
    if isinstance(estimator.objective, Objective):
        return not estimator.objective.cut
    return not any(known.cut and known.name == estimator.objective for known in OBJECTIVES.values())


class RangeClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Exact clustering of one feature, given as a column or as a flat sequence.

    `connectivity` holds the edge weights for the cut objectives: a square matrix, a NetworkX graph, `(i, j, w)`
    triples, or a function from X to one of these. An entry on only one side of a matrix counts as an edge.
    `min_cluster_size` is `Problem`'s `min_size`. The other parameters are those of `Problem` and `solve`.

    Fitting sets `labels_`, the exact `objective_`, each cluster's least and greatest value in `intervals_`, and
    the whole `solution_`. Graph-free objectives also get `breaks_`: the least value, then each cluster's greatest.
    """

    def __init__(
        self,
        n_clusters: int = 2,
        objective: str | Objective = "range-sum",
        *,
        connectivity: Any = None,
        cut_weight: Any = 1,
        gamma: Any = None,
        normalizer: Any = None,
        min_cluster_size: int = 1,
        method: str = "auto",
        time_limit: float | None = None,
    ) -> None:
        self.n_clusters, self.objective = n_clusters, objective
        self.connectivity, self.cut_weight = connectivity, cut_weight
        self.gamma, self.normalizer = gamma, normalizer
        self.min_cluster_size = min_cluster_size
        self.method, self.time_limit = method, time_limit

    def fit(self, X: Any, y: object = None) -> Self:
        x = self._values(X, reset=True)
        if isinstance(self.n_clusters, int) and len(x) < self.n_clusters:
            raise InputError(f"n_samples={len(x)} is fewer than n_clusters={self.n_clusters}")
        edges = _edges(self.connectivity(X) if callable(self.connectivity) else self.connectivity, len(x))
        options = {"gamma": self.gamma, "normalizer": self.normalizer, "min_size": self.min_cluster_size}
        problem = Problem(self.objective, x, self.n_clusters, edges=edges, **options)
        if not problem.definition.cut and self.cut_weight != 1:
            raise InputError(f"{problem.objective} ignores cut_weight: {for_edges(problem.definition)}")
        problem = problem.replace(edges=problem.edges.scaled(checked_cut_weight(self.cut_weight)))
        solution = solve(problem, self.method, self.time_limit)
        if solution.status == "infeasible":
            raise InputError(solution.reason or f"the infinite edges leave fewer than {problem.k} pieces")
        if solution.labels is None:
            raise SolverError(f"no partition was found within the {solution.reason}")
        if not solution.proven:
            warnings.warn(f"not proven optimal ({solution.reason}); see solution_", ConvergenceWarning, stacklevel=2)
        self.solution_, self.objective_ = solution, solution.value
        self.labels_ = labels = solution.labels.astype(np.int64)
        self.intervals_ = np.empty((problem.k, 2), x.dtype)
        self.intervals_[labels] = x[:, None]
        np.minimum.at(self.intervals_[:, 0], labels, x)
        np.maximum.at(self.intervals_[:, 1], labels, x)
        self.__dict__.pop("breaks_", None)
        if not problem.definition.cut:
            self._learn_breaks(x)
        return self

    @available_if(_is_graph_free)  # type: ignore[untyped-decorator]
    def predict(self, X: Any) -> Array:
        """Each value goes to the first cluster whose greatest value is at least as large, or else to the last.

        So a value in a gap joins the cluster above it, and one outside the data the nearest cluster.
        """
        check_is_fitted(self, "breaks_")
        x = self._values(X, reset=False)
        if self._tied is not None and np.array_equal(x, self._tied):
            return self.labels_.copy()
        return np.asarray(self._owners[np.searchsorted(self.breaks_[1:-1], x)])

    def _learn_breaks(self, x: Array) -> None:
        order = np.lexsort(self.intervals_.T[::-1])
        low, high = self.intervals_[order].T
        if (low[1:] < high[:-1]).any():  # a solver may return clusters that interleave; each stretch gets a break
            by_value = np.lexsort([self.labels_, x])
            changes = np.flatnonzero(np.diff(self.labels_[by_value]))
            order, high = self.labels_[by_value[np.append(changes, -1)]], x[by_value[np.append(changes, -1)]]
            low = x[by_value[np.append(0, changes + 1)]]
        self.breaks_, self._owners = np.concatenate([low[:1], high]), order
        self._tied = x.copy() if (low[1:] == high[:-1]).any() else None
        if self._tied is not None:
            warnings.warn(
                "equal values had to be split between clusters; on other data, predict gives them the lowest of those",
                stacklevel=3,
            )

    def _values(self, X: Any, *, reset: bool) -> Array:
        if not hasattr(X, "shape"):
            given, X = X, np.asarray(X)
            if X.dtype.kind == "f" and (np.abs(X) >= 2**53).any():  # NumPy may have rounded large integers
                X = np.array(given, dtype=object)
        if len(X.shape) == 1:
            X = X.to_frame() if hasattr(X, "to_frame") else X.reshape(-1, 1)
        x = self._feature(validate_data(self, X, reset=reset, dtype=None))
        for item in x if x.dtype == object else ():
            if not isinstance(item, Number | str):  # scikit-learn's own error for this
                raise TypeError(f"argument must be a string or a real number, not {type(item).__name__}")
        return x if x.dtype.kind in "iuf" else np.array(exact_array(x, "X"))

    def _feature(self, table: Array) -> Array:
        if table.shape[1] != 1:
            raise InputError(f"X has {table.shape[1]} features, but range clustering takes one: choose a column")
        return table[:, 0]


def _edges(connectivity: Any, n: int) -> Any:
    """A nearest-neighbour graph is not symmetric, so one-sided entries are mirrored."""
    if getattr(connectivity, "shape", None) != (n, n):
        return connectivity
    matrix = sparse.csr_array(connectivity)
    entries = matrix.tocoo()
    lone = np.ravel(matrix[entries.col, entries.row]) == 0 if entries.nnz else np.zeros(0, np.bool_)
    return matrix + sparse.csr_array((entries.data[lone], (entries.col[lone], entries.row[lone])), shape=(n, n))
