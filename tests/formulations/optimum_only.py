"""Models that drop partitions on purpose, but keep an optimal one."""

from . import on_cpsat, on_pulp, rules
from .catalog import lister

OPTIMUM_ONLY_MODELS = {}
optimum_only = lister(OPTIMUM_ONLY_MODELS)


@optimum_only("range-sum")
def pulp_runs(problem):
    """Some optimum splits the sorted values into runs."""
    return rules.with_rows(on_pulp.big_m(problem), lambda x: rules.runs(problem, x))


@optimum_only("max-range")
def cpsat_capped(problem):
    """k intervals of equal length cover the values, so no range need exceed span / k."""
    return on_cpsat.min_max(problem, cap=on_cpsat.given_integers(problem).span // problem.k)
