"""A graph in the form that kernels walk."""

from typing import NamedTuple

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.pieces import Pieces


class Adjacency(NamedTuple):
    """The arcs out of node v are first[v] to first[v+1]; `reverse[a]` is arc a's opposite."""

    first: Array
    heads: Array
    weights: Array
    reverse: Array


def adjacency(pieces: Pieces) -> Adjacency:
    """Both directions of each edge, with parallel edges added up."""
    n = len(pieces)
    keys = np.minimum(pieces.tails, pieces.heads) * n + np.maximum(pieces.tails, pieces.heads)
    order = np.argsort(keys, kind="stable")
    distinct = np.flatnonzero(np.diff(keys[order], prepend=-1))
    weights = np.add.reduceat(pieces.weights[order], distinct) if len(keys) else pieces.weights
    low, high = np.divmod(keys[order[distinct]], n)
    tails, heads = np.concatenate([low, high]), np.concatenate([high, low])
    by_tail = np.argsort(tails, kind="stable")
    place = np.empty_like(by_tail)
    place[by_tail] = np.arange(len(by_tail))
    first = np.concatenate([[0], np.cumsum(np.bincount(tails, minlength=n))])
    return Adjacency(first, heads[by_tail], np.tile(weights, 2)[by_tail], np.roll(place, len(low))[by_tail])
