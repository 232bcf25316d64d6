"""The graph of one search, after contracting the edges that no partition below the cutoff can cut."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rangeclust.fast_algorithms.adjacency import Adjacency, adjacency
from rangeclust.problems.exact.arrays import Array, packed, total
from rangeclust.problems.pieces import Pieces, components
from rangeclust.problems.problem import Problem

_STEPS_FOR_A_PIECE = 32  # a typical edge can give each piece this many units of flow
_FLOAT_BITS = 50  # all flows of all clusters add up to less, so floats hold their sums exactly


class Network(NamedTuple):
    """The graph as the kernels take it: `Adjacency` with whole capacities, and each piece's size."""

    first: Array
    heads: Array
    capacity: Array
    reverse: Array
    sizes: Array


@dataclass(frozen=True)
class Contraction:
    """Costs are in the units of `Problem.integers`. Pieces are in order of least value, greatest value, first member.

    Sizes count in steps of `size_step` values, which divides every piece's size. Every cut is a multiple of
    `cut_step`. One unit of flow stands for `flow_unit` of weight; capacities are rounded down to it.
    """

    problem: Problem
    pieces: Pieces
    graph: Adjacency
    network: Network
    size_step: int
    cut_step: int
    flow_unit: Fraction

    @property
    def total_size(self) -> int:
        return self.problem.n // self.size_step


def contract(problem: Problem, pieces: Pieces, cutoff: Fraction) -> Contraction:
    pieces = _in_order(_unbreakable(pieces, cutoff))
    graph = adjacency(pieces)
    cut_step = math.gcd(*set(graph.weights.tolist())) or 1
    flow_unit = _flow_unit(graph, len(pieces), problem.k, cut_step, cutoff)
    capacity = graph.weights.astype(object) * flow_unit.denominator // flow_unit.numerator
    size_step = int(np.gcd.reduce(pieces.sizes))
    network = Network(graph.first, graph.heads, capacity.astype(np.int64), graph.reverse, pieces.sizes // size_step)
    return Contraction(problem, pieces, graph, network, size_step, cut_step, flow_unit)


def _unbreakable(pieces: Pieces, cutoff: Fraction) -> Pieces:
    """Join two pieces if the edges between them weigh as much as the cutoff."""
    graph = adjacency(pieces)
    is_heavy = np.asarray(graph.weights.astype(object) >= math.ceil(cutoff), dtype=np.bool_)
    tails = graph.heads[graph.reverse]
    return pieces.merged(components(len(pieces), tails[is_heavy], graph.heads[is_heavy]))


def _in_order(pieces: Pieces) -> Pieces:
    first_members = np.unique(pieces.of, return_index=True)[1]
    keys = list(zip(pieces.least.tolist(), pieces.greatest.tolist(), first_members.tolist()))
    order = sorted(range(len(pieces)), key=keys.__getitem__)
    return pieces.merged(np.argsort(order))


def _flow_unit(graph: Adjacency, count: int, k: int, cut_step: int, cutoff: Fraction) -> Fraction:
    """`cut_step` times a power of two: fine enough to share an edge among all pieces, if the numbers allow that."""
    if not len(graph.weights):
        return cutoff / (1 << _FLOAT_BITS)
    steps = np.sort(packed(graph.weights // cut_step))
    finest_needed = (_STEPS_FOR_A_PIECE * count // int(steps[len(steps) // 4])).bit_length()
    finest_possible = _FLOAT_BITS - (k * total(steps)).bit_length()
    # Beside a cutoff that is larger still, the edges are lost in any float anyway.
    finest_useful = 200 - math.ceil(cutoff / cut_step).bit_length()
    halvings: int = min(finest_needed, finest_possible, finest_useful)
    return cut_step / Fraction(2) ** halvings
