"""Range clustering as a scikit-learn clusterer."""

import warnings
from typing import Any, Self

import numpy as np

from rangeclust.estimator.breaks import learn_breaks
from rangeclust.estimator.connectivity import edges_among
from rangeclust.estimator.samples import Samples, as_table, like_entries, read_samples
from rangeclust.formats.load import checked_cut_weight
from rangeclust.methods.solve import solve
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.columns import listed, named_columns, with_pandas_labels
from rangeclust.problems.inputs.totals.frames import note_totals
from rangeclust.problems.objectives import OBJECTIVES, Objective
from rangeclust.problems.problem import Problem, for_edges
from rangeclust.problems.solution import Solution
from rangeclust.runtime.errors import InputError, SolverError, quoted

try:
    from sklearn.base import BaseEstimator, ClusterMixin, OneToOneFeatureMixin, TransformerMixin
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


class RangeClustering(ClusterMixin, OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Exact clustering of one feature, given as a column or as a flat sequence.

    `connectivity` holds the edge weights for the cut objectives: a square matrix, any `edges` that `Problem`
    takes, or a function from X to one of these. An entry on only one side of a matrix counts as an edge.
    With `drop_missing`, a row with no value is left out with its edges, and gets the label -1.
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
        drop_missing: bool = False,
        method: str = "auto",
        time_limit: float | None = None,
    ) -> None:
        self.n_clusters, self.objective = n_clusters, objective
        self.connectivity, self.cut_weight = connectivity, cut_weight
        self.gamma, self.normalizer = gamma, normalizer
        self.min_cluster_size, self.drop_missing = min_cluster_size, drop_missing
        self.method, self.time_limit = method, time_limit

    def fit(self, X: Any, y: object = None) -> Self:
        X = with_pandas_labels(X)
        samples = self._samples(X, reset=True)
        problem = self._problem(X, samples)
        solution = solve(problem, self.method, self.time_limit)
        if solution.status == "infeasible":
            raise InputError(solution.reason or f"the infinite edges leave fewer than {problem.k} pieces")
        if solution.labels is None:
            raise SolverError(f"no partition was found within the {solution.reason}")
        if not solution.proven:
            warnings.warn(f"not proven optimal ({solution.reason}); see solution_", ConvergenceWarning, stacklevel=2)
        self.solution_, self.objective_ = solution, solution.value
        self.labels_ = samples.by_row(solution.labels)
        ends = [end for cluster in solution.clusters for end in (cluster.least, cluster.greatest)]
        self.intervals_ = like_entries(ends, samples.entries).reshape(-1, 2)
        self.__dict__.pop("breaks_", None)
        if not problem.definition.cut:
            self._learn_breaks(samples, problem.values, solution)
        return self

    @available_if(_is_graph_free)  # type: ignore[untyped-decorator]
    def predict(self, X: Any) -> Array:
        """Each value goes to the first cluster whose greatest value is at least as large, or else to the last.

        So a value in a gap joins the cluster above it, and one outside the data the nearest cluster.
        """
        check_is_fitted(self, "breaks_")
        samples = self._samples(with_pandas_labels(X), reset=False)
        if self._tied is not None and len(samples.entries) == len(self._tied) and samples.exact() == self._tied:
            return samples.by_row(self.labels_[self.labels_ >= 0])
        return samples.by_row(self._breaks.labels(samples))

    def transform(self, X: Any) -> Array:
        """The labels of `predict`, as one column."""
        if not _is_graph_free(self):
            raise InputError("a cut objective cannot place new values, which have no edges: use fit_transform")
        return np.asarray(self.predict(X))[:, None]

    def fit_transform(self, X: Any, y: object = None) -> Array:
        """`labels_`, as one column. The cut objectives have this too."""
        return self.fit(X).labels_[:, None].copy()

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The column of labels keeps the name of the feature."""
        return self._feature(super().get_feature_names_out(input_features)[None, :])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = bool(self.drop_missing)
        tags.transformer_tags.preserves_dtype = []  # labels are integers
        return tags

    def _problem(self, X: Any, samples: Samples) -> Problem:
        values = samples.exact()
        if isinstance(self.n_clusters, int) and len(values) < self.n_clusters:
            aside = "" if samples.present.all() else ", once the missing values are left out"
            raise InputError(f"n_samples={len(values)} is fewer than n_clusters={quoted(self.n_clusters)}{aside}")
        edges = edges_among(samples.present, X, self.connectivity)
        note_totals(X, values, "X", samples.present)
        options = {"gamma": self.gamma, "normalizer": self.normalizer, "min_size": self.min_cluster_size}
        problem = Problem(self.objective, values, self.n_clusters, edges=edges, **options)
        if not problem.definition.cut and self.cut_weight != 1:
            raise InputError(f"{problem.objective} ignores cut_weight: {for_edges(problem.definition)}")
        return problem.replace(edges=problem.edges.scaled(checked_cut_weight(self.cut_weight)))

    def _learn_breaks(self, samples: Samples, values: ExactArray, solution: Solution) -> None:
        labels = self.labels_[samples.present]
        self._breaks = breaks = learn_breaks(values, labels, solution.clusters, samples.floats_are_binary(values))
        self.breaks_ = like_entries([breaks.least[0], *breaks.greatest], samples.entries)
        self._tied = values if breaks.split_equal_values else None
        if self._tied is not None:
            warnings.warn(
                "equal values had to be split between clusters; on other data, predict gives them the lowest of those",
                stacklevel=3,
            )

    def _samples(self, X: Any, *, reset: bool) -> Samples:
        table = as_table(X)
        named = X.to_frame() if hasattr(type(X), "to_frame") else X
        if isinstance(named, np.ndarray) or named_columns(named) is None:
            named = table
        try:  # only the features' names and number
            validate_data(self, named, reset=reset, skip_check_array=True)
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None
        return read_samples(self._feature(table), self.drop_missing)

    def _feature(self, table: Array) -> Array:
        if table.shape[1] != 1:
            titles = f" of {listed(self.feature_names_in_)}" if hasattr(self, "feature_names_in_") else ""
            raise InputError(
                f"X has {table.shape[1]} features, but range clustering takes one: choose a column{titles}"
            )
        return table[:, 0]
