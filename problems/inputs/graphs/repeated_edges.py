"""From a list that may name an edge twice, or in both directions, to each edge once."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray, Place
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.inputs.notes import Advice, notes
from rangeclust.runtime.errors import InputError

_COMBINED: dict[str, Callable[[list[Fraction]], Fraction]] = {
    "sum": lambda weights: sum(weights, Fraction(0)),
    "min": min,
    "max": max,
    "mean": lambda weights: sum(weights, Fraction(0)) / len(weights),
}


def each_once(edges: Edges, n: int, place: Place, advice: Advice, combine: str | None = None) -> Edges:
    """An edge listed both ways with one weight is one edge. Any other repeat needs `combine`. Loops are left out."""
    is_loop = edges.tails == edges.heads
    if (loops := np.flatnonzero(is_loop & (edges.infinite | (edges.weights.data != 0)))).size:
        notes.warning(f"left out {len(loops):,} edges from a node to itself, first {place(loops[0])}")
    pairs = _pairs(edges, n)
    if np.diff(np.sort(pairs)).all():  # the common case, and much quicker to see than the groups
        return edges.take(~is_loop)
    _, first, group = np.unique(pairs, return_index=True, return_inverse=True)
    if combine:
        edges = _combined(edges, group, combine)
    else:
        _refuse_conflicts(edges, first[group], n, place, advice)
    return edges.take(np.sort(first[~is_loop[first]]))


def listed_edges(edges: Edges, n: int, place: Place, advice: Advice, *, is_named: bool) -> Edges:
    """The rows of a frame or a view add up, as triples do, unless they only list edges from both ends."""
    proper = np.flatnonzero(edges.tails != edges.heads)
    pairs = _pairs(edges, n)[proper]
    repeats = np.delete(proper, np.unique(pairs, return_index=True)[1])
    if not repeats.size:
        return each_once(edges, n, place, advice)
    if is_named or is_listed_both_ways(edges.take(proper), n):
        with suppress(InputError):  # two weights, or twice in one direction
            once = each_once(edges, n, place, advice)
            notes.warning(f"{place(repeats[0])} is listed both ways and counts once, as do all such; triples add up")
            return once
    notes.warning(f"{place(repeats[0])} is listed more than once: the weights of parallel edges add up")
    return edges.take(proper)


def _pairs(edges: Edges, n: int) -> Array:
    """A number for each edge's ends, whatever its direction."""
    return np.asarray(np.minimum(edges.tails, edges.heads) * n + np.maximum(edges.tails, edges.heads))


def is_listed_both_ways(edges: Edges, n: int) -> bool:
    """Whether each edge is listed once in each direction, with the same weight."""
    if edges.tails.sum() != edges.heads.sum():  # the common case, and much quicker to see
        return False
    forward, backward = edges.tails * n + edges.heads, edges.heads * n + edges.tails
    there, back = np.argsort(forward), np.argsort(backward)
    if (forward[there] != backward[back]).any() or not np.diff(forward[there]).all():
        return False
    return bool((edges.weights.data[there] == edges.weights.data[back]).all())


def _combined(edges: Edges, group: Array, combine: str) -> Edges:
    """Every edge with the combined weight of its group."""
    sizes = np.bincount(group)
    finite: list[list[Fraction]] = [[] for _ in sizes]
    for g, weight, never in zip(group.tolist(), edges.weights, edges.infinite.tolist()):
        if not never:
            finite[g].append(weight)
    counts = np.array(list(map(len, finite)), dtype=np.int64)
    infinite = counts == 0 if combine == "min" else counts < sizes
    weights = [Fraction(0) if never else _COMBINED[combine](some) for some, never in zip(finite, infinite.tolist())]
    return Edges(edges.tails, edges.heads, ExactArray.from_fractions(weights).take(group), infinite[group])


def _refuse_conflicts(edges: Edges, first: Array, n: int, place: Place, advice: Advice) -> None:
    """`first[e]` is the earliest edge between the ends of edge e."""
    proper = edges.tails != edges.heads
    differs = (edges.weights.data != edges.weights.data[first]) | (edges.infinite != edges.infinite[first])
    for e in np.flatnonzero(differs & proper)[:1]:
        here, there = (readable(edges[i][2]) for i in (e, first[e]))
        raise InputError(
            f"{place(e)} has two different weights, '{here}' and '{there}' ({place(first[e])}): {advice.repeated}"
        )
    repeated = proper.copy()
    repeated[np.unique(edges.tails * n + edges.heads, return_index=True)[1]] = False
    for e in np.flatnonzero(repeated)[:1]:
        raise InputError(f"{place(e)} is listed twice in one direction, as one edge or as two: {advice.repeated}")
