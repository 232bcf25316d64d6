"""The tables of models, and what their files share."""

from functools import partial
from itertools import combinations

import pulp
from hypothesis import strategies as st

RIGHT = {}
WRONG = {}
WITNESSES = {}


def right(spec):
    def add(build):
        RIGHT[build.__name__] = spec, build
        return build

    return add


def wrong(spec, build, **witnesses):
    """List `build` once for each slip that it can make, with an instance that shows the slip."""
    for slip, witness in witnesses.items():
        name = f"{build.__name__}:{slip}"
        WRONG[name] = spec, partial(build, slip=slip)
        WITNESSES[name] = witness


def binaries(name, keys):
    return pulp.LpVariable.dicts(name, list(keys), cat="Binary")


def pairs(n):
    return list(combinations(range(n), 2))


def vectors(entries, n):
    return st.lists(entries, min_size=n, max_size=n)


def matrices(entries, rows, columns):
    return vectors(vectors(entries, columns), rows)


@st.composite
def graphs(draw, max_n):
    n = draw(st.integers(2, max_n))
    return n, draw(st.lists(st.sampled_from(pairs(n)), unique=True, max_size=2 * n))
