#!/usr/bin/env python3
"""Check that a partition is optimal, or how far from it at most, without trusting whatever found it.

    python check_certificate.py INSTANCE.json CERTIFICATE.json [--gap R]

Exit code 0 means optimal, or within the optimality gap R; 1 rejected; 3 a true bracket that is no optimum.
2 is no verdict: the instance is invalid, a file cannot be read, or a limit was passed.

This file stands alone: it imports only the standard library and shares no code with the solvers. The labels
give a cost. The witness must prove that no partition costs less than the *cutoff*: that cost, or the lower bound
that a certificate of format 3 states. All arithmetic is exact.

docs/certificates.md has the proofs. Some witnesses use the lemma that an optimal partition consists of runs of the
sorted values. It holds for the weighted and the normalized sum, if f never decreases and there is no least size; and
for range sum and max range with any least size. A witness that is a tree does not use it.
"""

import argparse
import difflib
import heapq
import importlib
import io
import json
import math
import operator
import re
import sys
import zipfile
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, combinations, combinations_with_replacement, pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

Exact: TypeAlias = int | Fraction
Ratio: TypeAlias = tuple[int, int]  # a numerator and a positive denominator: far cheaper to make than a Fraction

FORMAT, TREE_FORMAT, BRACKET_FORMAT = 1, 2, 3
ACCEPTED, REJECTED, NO_VERDICT, ONLY_A_BRACKET = range(4)  # exit codes
KEYS = ("objective", "k", "values", "edges", "gamma", "normalizer")
MOST_GAPS_TO_COMBINE = 200
MOST_BANDS = 1000
LONGEST_NUMBER = 200_000  # characters
MOST_UNPACKED_BYTES = 2**28
MOST_SCAN_STEPS = 500_000_000
MOST_SIZES = 100_000  # where a range's price depends on the size
COMPRESSIONS = {"gzip": b"\x1f\x8b", "bz2": b"BZh", "lzma": b"\xfd7zXZ\x00"}  # a module, and its first bytes
SHORT_NUMBER = 600  # `int` may refuse more digits than this; Decimal never does
RATIO = re.compile(r"([+-]?\d+)\s*/\s*(0*[1-9]\d*)", re.ASCII)
DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?0*(?:\d{1,4}|10000))?", re.ASCII)
COUNT = re.compile(r"(\d{1,18})(?:\.0*)?", re.ASCII)
LIKE_MIN_SIZE = re.compile(r"min(imum)?[ _-]?(cluster[ _-]?)?size", re.IGNORECASE)
NORMALIZERS: dict[str, Callable[[int], float]] = {
    "size": lambda s: s,
    "square": lambda s: s * s,
    "sqrt": math.sqrt,
    "log": lambda s: math.log(1 + s),
}


class Rejected(Exception):
    """A condition that does not hold."""


class OverLimit(Rejected):
    """The files are too much to check. That says nothing of whether the claim is true."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


def within_limit(condition: bool, message: str) -> None:
    if not condition:
        raise OverLimit(message)


def excerpt(item: Any) -> str:
    try:
        text = ascii(item)
    except (ValueError, RecursionError):  # Python refuses to print a very long integer, or a very deep list
        return "a long entry"
    return text if len(text) <= 40 else text[:40] + "..."


def ratio(item: Any) -> Ratio:
    """Read an integer, or a text such as "2.5", "1/3" or "2e-3"."""
    if type(item) is int:
        return item, 1
    text = item.strip() if type(item) is str else ""
    within_limit(len(text) <= LONGEST_NUMBER, "a number is too long")
    if match := RATIO.fullmatch(text):
        top, bottom = match.groups()
        if len(text) < SHORT_NUMBER:
            return int(top), int(bottom)
        return int(Decimal(top)), int(Decimal(bottom))
    if DECIMAL.fullmatch(text):
        return Decimal(text).as_integer_ratio()
    raise Rejected(f"{excerpt(item)} is not an exact number")


def number(item: Any) -> Exact:
    return item if type(item) is int else Fraction(*ratio(item))


def room_for(items: list[Any]) -> int:
    """The bits that these numbers may take: twice what `solve` allows. A short text such as 1e9999 takes many."""
    characters = sum(len(item) for item in items if type(item) is str)
    return 2 * max(2**27, 1200 * len(items)) + 14 * characters


def ratios(items: list[Any]) -> list[Ratio]:
    room, result = room_for(items), []
    for item in items:
        top, bottom = ratio(item)
        if type(item) is str:
            room -= top.bit_length() + bottom.bit_length()
            within_limit(room >= 0, "with such exponents, so many numbers are too long to hold")
        result.append((top, bottom))
    return result


def over_common_denominator(items: list[Any]) -> tuple[list[int], int]:
    """The numerators, and the denominator."""
    pairs, room, common = ratios(items), room_for(items), 1
    denominators = sorted({bottom for _, bottom in pairs})
    for bottom in denominators:
        common = math.lcm(common, bottom)
        within_limit(common.bit_length() * len(items) <= room, "the numbers' common denominator is too large to hold")
    factor = {bottom: common // bottom for bottom in denominators}
    return [top * factor[bottom] for top, bottom in pairs], common


def count(item: Any) -> Any:
    """An instance may spell k or a node as 2.0 or "2". Anything else is left for the caller to judge."""
    match = COUNT.fullmatch(item) if type(item) is str else None
    return int(match[1]) if match else item


def listed(item: Any, what: str, length: int | None = None) -> list[Any]:
    require(type(item) is list, f"{what} must be a list" if length is None else f"{what} must be a list of {length}")
    require(length in (None, len(item)), f"{what} must be a list of {length}")
    return list(item)


def indices(item: Any, what: str, limit: int, length: int | None = None) -> list[int]:
    entries = listed(item, what, length)
    require(all(type(i) is int and 0 <= i < limit for i in entries), f"{what} must hold integers from 0 to {limit - 1}")
    return entries


@dataclass
class Instance:
    """Values and weights are multiplied by `scale`, which makes them integers. An infinite weight is None."""

    objective: str
    k: int
    values: list[int]
    edges: list[tuple[int, int, int | None]]
    scale: int
    gamma: Exact
    f: list[Exact]  # f[s] for each size that a cluster can have; all 1 unless the objective is normalized
    min_size: int

    def scaled(self, item: Any) -> Exact:
        product = number(item) * self.scale
        return product.numerator if product.denominator == 1 else product


def read_instance(document: Any) -> Instance:
    """Read it as `rangeclust solve` does, so that a verdict is about the problem that was solved."""
    given = given_keys(document)
    objective = given.get("objective", "range-sum")
    require(objective in [*BOUNDS, "normalized-range-cut"], "its objective is unknown")
    values = listed(given.get("values"), "values")
    k = count(given.get("k", 2))
    require(type(k) is int and 1 <= k <= len(values), "k must be from 1 to the number of values")
    min_size = count(given.get("min_size", 1))
    require(type(min_size) is int and min_size >= 1, "min_size must be a whole number from 1")
    require(min_size == 1 or count(given.get("format")) != 1, "min_size needs format 2")
    edges = [read_edge(edge, len(values)) for edge in edge_list(given.get("edges", []))]
    require(objective.endswith("cut") or all(i == j for i, j, _ in edges), "its objective has no edges")
    gamma = read_gamma(given.get("gamma"), objective, k)
    f = read_normalizer(given.get("normalizer", "size"), objective, len(values) - k + 1)

    whole, scale = over_common_denominator(values + [w for _, _, w in edges if w is not None])
    whole_values, weights = whole[: len(values)], whole[len(values) :]
    require(min(weights, default=0) >= 0, "a weight is negative")
    in_turn = iter(weights)
    whole_edges = [(i, j, None if w is None else next(in_turn)) for i, j, w in edges]
    return Instance(objective, k, whole_values, whole_edges, scale, gamma, [1, *f], min_size)


def given_keys(document: Any) -> dict[str, Any]:
    """The entries that are not null. A bare list is the values."""
    if type(document) is list:
        return {"values": document}
    require(type(document) is dict, "it must be a JSON object")
    version = count(document.get("format", FORMAT))
    require(type(version) is int and version in (1, 2, 3), "its format must be 1, 2 or 3")
    require(version >= 2 or "earlier_calls" not in document, "earlier_calls needs format 2")  # no part of the problem
    for key in document.keys() - {*KEYS, "format", "min_size"}:  # a default must not stand in for a mistyped key
        require(not LIKE_MIN_SIZE.fullmatch(key), f"{excerpt(key)} is no key")
        meant = difflib.get_close_matches(key.lower()[:40], KEYS, 1, 0.8)
        require(not meant or meant[0] in document, f"{excerpt(key)} is no key")
    return {key: value for key, value in document.items() if value is not None}


def edge_list(edges: Any) -> list[Any]:
    """Edges may also be columns, or map each node to its neighbours. What could mean two things is refused."""
    if type(edges) is not dict:
        return listed(edges, "edges")
    for tails, heads in (("source", "target"), ("from", "to")):
        if edges.keys() - {"weight"} == {tails, heads}:
            length = len(listed(edges[tails], tails))
            columns = [listed(edges[title], title, length) for title in (tails, heads, "weight") if title in edges]
            rows = [list(row) for row in zip(*columns)]
            require(len(set(map(ends_in_mapping, rows))) == length, "its columns list an edge twice")
            return rows
    arcs: list[list[Any]] = []
    for i, neighbours in edges.items():
        if type(neighbours) is dict:
            arcs += [[i, j, w["weight"] if type(w) is dict and "weight" in w else w] for j, w in neighbours.items()]
        else:
            arcs += [[i, j, 1] for j in listed(neighbours, "a node's neighbours")]
    once = {ends_in_mapping(arc): arc for arc in arcs}  # an edge may be listed from both of its ends
    require(all(arc[2] == once[ends_in_mapping(arc)][2] for arc in arcs), "an edge has two weights")
    require(len({(count(i), count(j)) for i, j, _ in arcs}) == len(arcs), "a node lists a neighbour twice")
    require(all(type(count(i)) is int for i in edges), "its nodes must be numbers")
    return [*once.values(), *([i, i] for i in edges)]  # a loop is never cut, but shows a node that has no value


def ends_in_mapping(edge: list[Any]) -> frozenset[int]:
    ends = [count(edge[0]), count(edge[1])]
    require(all(type(end) is int for end in ends), "its nodes must be numbers")
    return frozenset(ends)


def read_edge(edge: Any, n: int) -> tuple[int, int, Any]:
    """The weight stays as it is written, or is None if it is infinite."""
    require(type(edge) is list and len(edge) in (2, 3), "an edge must be [i, j, weight]")
    i, j = indices([count(edge[0]), count(edge[1])], "an edge", n)
    weight = edge[2] if len(edge) == 3 else 1
    require(weight is not None, "a weight is null")
    if type(weight) is str and weight.strip().lower().removeprefix("+") in ("inf", "infinity", "∞"):
        return i, j, None
    return i, j, weight


def read_gamma(item: Any, objective: str, k: int) -> Exact:
    if objective != "weighted-range-sum":
        require(item is None, "its objective has no gamma")
        return 1
    require(item is not None and k == 2, "its objective needs gamma and k=2")
    gamma = number(item)
    require(0 < gamma <= 1, "gamma must be above 0 and at most 1")
    return gamma


def read_normalizer(spec: Any, objective: str, largest: int) -> list[Exact]:
    """f(1) to f(largest)."""
    if not objective.startswith("normalized"):
        require(spec == "size", "its objective has no normalizer")  # the default may be spelled out
        return [1] * largest
    if type(spec) is str and spec in NORMALIZERS:
        return [Fraction(NORMALIZERS[spec](size)) for size in range(1, largest + 1)]
    table: list[Exact] = [Fraction(*entry) for entry in ratios(listed(spec, "the normalizer"))]
    require(len(table) >= largest and min(table) > 0, "the normalizer must be positive for every size")
    return table[:largest]


def cost(instance: Instance, labels: list[int]) -> Exact:
    clusters: list[list[int]] = [[] for _ in range(instance.k)]
    for value, label in zip(instance.values, labels):
        clusters[label].append(value)
    require(all(clusters), "a cluster is empty")
    require(min(map(len, clusters)) >= instance.min_size, "a cluster is smaller than min_size")
    ranges = [Fraction(max(c) - min(c)) / instance.f[len(c)] for c in clusters]
    ranges[-1] *= instance.gamma
    cut = [w for i, j, w in instance.edges if labels[i] != labels[j]]
    require(None not in cut, "the labels cut an infinite edge")
    result = max(ranges) if instance.objective == "max-range" else sum(ranges) + sum(w or 0 for w in cut)
    return result.numerator if result.denominator == 1 else result


def range_sum(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """k intervals leave at most k-1 gaps uncovered, and a gap is at most g plus its excess over g."""
    g, values = instance.scaled(witness.get("threshold")), sorted(instance.values)
    require(g >= 0, "the threshold is negative")
    excess = sum(b - a - g for a, b in pairwise(values) if b - a > g)
    bound = values[-1] - values[0] - (instance.k - 1) * g - excess
    require(bound >= cutoff, "the threshold's bound is below the claimed one")


def max_range(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """Of k+1 nodes, two share a cluster."""
    nodes = indices(witness.get("nodes"), "the witness's nodes", len(instance.values), instance.k + 1)
    spread = sorted(instance.values[i] for i in nodes)
    require(
        all(b - a >= cutoff for a, b in pairwise(spread)),
        "two of the witness's nodes are closer than the claimed bound",
    )


def weighted_range_sum(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """By the lemma it is enough to try each split, with gamma on either side."""
    values, full, reduced = sorted(instance.values), instance.gamma.denominator, instance.gamma.numerator
    first, last = values[0], values[-1]
    for low, high in ((full, reduced), (reduced, full)):
        least = min(low * (a - first) + high * (last - b) for a, b in pairwise(values))
        require(least >= cutoff * full, "a split of the sorted values costs less")


def normalized_range_sum(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """Entry q of row j bounds the cost of the first q + j values in j runs, as no run is cheaper than the rise
    that it bridges. Row 0 is 0, and row k is the cutoff; the witness has the rows between."""
    values, k, width = sorted(instance.values), instance.k, len(instance.values) - instance.k + 1
    require(all(a <= b for a, b in pairwise(instance.f[1:])), "the normalizer decreases, so the lemma does not hold")
    rows = [
        dict(enumerate(map(instance.scaled, listed(row, "a row", width))))
        for row in listed(witness.get("table"), "the table", k - 1)
    ]
    f = [(x.numerator, x.denominator) for x in instance.f]
    table: list[dict[int, Exact]] = [{0: 0}, *rows, {width - 1: cutoff}]
    for j, (before, after) in enumerate(pairwise(table)):
        starts = [(x.numerator, x.denominator, values[q + j]) for q, x in before.items()]
        for q, entry in after.items():
            top, bottom, last = entry.numerator, entry.denominator, values[q + j]
            # entry <= a/b + (last - first) / f(size), with the denominators multiplied out
            holds = (
                (top * b - a * bottom) * f_top <= (last - first) * f_bottom * b * bottom
                for (a, b, first), (f_top, f_bottom) in zip(starts, (f[size] for size in range(q + 1, 0, -1)))
            )
            require(all(holds), f"entry {q} of row {j + 1} is more than some run allows")


def least_sum_of_runs(instance: Instance) -> int:
    """After round j, `saved[i]` is the most that j open gaps add up to, if the runs before them are large enough, and
    hold at most j * min_size + i values."""
    values, m, k = sorted(instance.values), instance.min_size, instance.k
    within_limit(k * len(values) <= MOST_SCAN_STEPS, "there are too many runs to scan")
    gaps = [b - a for a, b in pairwise(values)]
    saved = [0] * (len(values) - k * m + 1)
    for j in range(1, k):
        saved = list(accumulate(map(operator.add, saved, gaps[j * m - 1 :]), max))
    return values[-1] - values[0] - saved[-1]


def sized_range_sum(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """By the lemma it is enough to try runs."""
    require(least_sum_of_runs(instance) >= cutoff, "some runs of the sorted values cost less")


def sized_max_range(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """By the lemma it is enough to try runs. After round j, `splits[i]` says whether the first i values make j runs
    that are large enough and narrower than the cutoff."""
    values, m = sorted(instance.values), instance.min_size
    within_limit(instance.k * len(values) <= MOST_SCAN_STEPS, "there are too many runs to scan")
    earliest = [bisect_right(values, value - cutoff) for value in values]  # where such a run to this value may start
    splits = [True] + [False] * len(values)
    for _ in range(instance.k):
        before = [0, *accumulate(splits)]
        splits = [False] * m + [before[end - m + 1] > before[earliest[end - 1]] for end in range(m, len(values) + 1)]
    require(not splits[-1], "some runs of the sorted values cost less")


@dataclass
class Groups:
    """Groups of nodes. `group[i]` is node i's, and `weight[g, h]`, with g < h, is the weight between two."""

    group: list[int]
    least: dict[int, int]
    greatest: dict[int, int]
    weight: dict[tuple[int, int], int]

    def joined(self, pairs: list[tuple[int, int]]) -> "Groups":
        """The graph with each of these pairs of groups made one."""
        parent = {g: g for g in self.least}

        def find(g: int) -> int:
            while parent[g] != g:
                parent[g] = parent[parent[g]]
                g = parent[g]
            return g

        for g, h in pairs:
            parent[find(g)] = find(h)
        root = {g: find(g) for g in parent}
        result = Groups([root[g] for g in self.group], {}, {}, defaultdict(int))
        for g, r in root.items():
            result.least[r] = min(result.least.get(r, self.least[g]), self.least[g])
            result.greatest[r] = max(result.greatest.get(r, self.greatest[g]), self.greatest[g])
        for (g, h), weight in self.weight.items():
            if root[g] != root[h]:
                result.weight[min(root[g], root[h]), max(root[g], root[h])] += weight
        return result


def pieces(instance: Instance) -> Groups:
    """The groups that infinite edges hold together."""
    values, weight = dict(enumerate(instance.values)), defaultdict[tuple[int, int], int](int)
    for i, j, w in instance.edges:
        weight[i, j] += w or 0
    return Groups(list(values), values, values, weight).joined([(i, j) for i, j, w in instance.edges if w is None])


def first_bound(instance: Instance) -> Exact:
    """A bound for any objective: the least sum of ranges at the best rate, and the lightest edges.

    The ranges cover the pieces and all gaps between them but k - 1. Each cluster beyond the components cuts an edge.
    """
    k, graph = instance.k, pieces(instance)
    gaps, reached = [], min(instance.values)
    for low, high in sorted(zip(graph.least.values(), graph.greatest.values())):
        gaps.append(max(low - reached, 0))
        reached = max(reached, high)
    ranges = reached - min(instance.values) - sum(heapq.nlargest(k - 1, gaps))
    if instance.min_size > 1 and k * len(instance.values) <= MOST_SCAN_STEPS:
        ranges = max(ranges, least_sum_of_runs(instance))
    if instance.objective == "max-range":
        return Fraction(ranges, k)
    edges = {pair: weight for pair, weight in graph.weight.items() if weight}
    components = len(graph.joined(list(edges)).least)
    cut = sum(heapq.nsmallest(max(k - components, 0), edges.values()))
    return Fraction(ranges * instance.gamma) / max(instance.f[1:]) + cut


def range_cut(instance: Instance, witness: dict[str, Any], cutoff: Exact) -> None:
    """A least value s and a greatest value t are either apart or together."""
    require(instance.k == 2, "for k other than 2, the witness of a range cut is a tree, in format 2")
    values, graph = instance.values, pieces(instance)
    s, t = indices(witness.get("ends"), "the ends", len(values), 2)
    require(values[s] == min(values) and values[t] == max(values), "the ends are not a least and a greatest value")
    if graph.group[s] != graph.group[t]:
        apart(instance, graph, witness, graph.group[s], graph.group[t], cutoff)
    together(graph.joined([(graph.group[s], graph.group[t])]), witness, s, cutoff - (values[t] - values[s]))


def apart(instance: Instance, graph: Groups, witness: dict[str, Any], s: int, t: int, cutoff: Exact) -> None:
    """The cut is at least the flow across it, and each side's range is at least the multipliers of its members.

    All amounts are multiplied by their common denominator, `fineness`, as a long sum of fractions is slow.
    """
    rows = {
        key: [listed(row, f"an entry of {key}", length) for row in listed(witness.get(key), key)]
        for key, length in (("low_tolls", 2), ("high_tolls", 2), ("flows", 3))
    }
    numerators, fineness = over_common_denominator([row[-1] for key in rows for row in rows[key]])
    amounts = (numerator * instance.scale for numerator in numerators)
    entries = {
        key: [([graph.group[i] for i in indices(row[:-1], key, len(graph.group))], next(amounts)) for row in rows[key]]
        for key in rows
    }

    def multipliers(side: str, reach: dict[int, int]) -> dict[int, int]:
        """Those of the pieces within any reach of the side's end may add up to that reach."""
        of_piece: dict[int, int] = defaultdict(int)
        for (g,), multiplier in entries[f"{side}_tolls"]:
            require(multiplier >= 0, "a multiplier is negative")
            of_piece[g] += multiplier
        paid = 0
        for g in sorted(of_piece, key=reach.__getitem__):
            paid += of_piece[g]
            require(paid <= reach[g] * fineness, f"the {side} side's multipliers exceed the range of their pieces")
        return of_piece

    low = multipliers("low", {g: value - graph.least[s] for g, value in graph.greatest.items()})
    high = multipliers("high", {g: graph.greatest[t] - value for g, value in graph.least.items()})
    flow: dict[tuple[int, int], int] = defaultdict(int)
    for (g, h), amount in entries["flows"]:
        flow[min(g, h), max(g, h)] += amount if g < h else -amount
        low[g] += amount
        low[h] -= amount
    for edge, amount in flow.items():
        require(abs(amount) <= graph.weight.get(edge, 0) * fineness, "a flow exceeds its edge's weight")
    bound = low[s] + high[t] + sum(min(low[g], high[g]) for g in graph.least if g not in (s, t))
    require(bound >= cutoff * fineness, "the flow's bound is below the claimed one, for partitions that part the ends")


def together(graph: Groups, witness: dict[str, Any], s: int, cutoff: Exact) -> None:
    """No set T without s may have range(T) + cut(T) below the cutoff.

    Each order must always take a group of the largest key, its range plus its weight to those taken, where keys
    from the cutoff up count as equal. No such T parts a group whose key has reached the cutoff from the one before.
    """
    for order in listed(witness.get("orders"), "orders") if cutoff > 0 else []:
        groups = [graph.group[i] for i in indices(order, "an order", len(graph.group), len(graph.least))]
        require(
            groups[0] == graph.group[s] and len(set(groups)) == len(groups),
            "an order must list each group once, from s",
        )
        neighbours = defaultdict(list)
        for (g, h), weight in graph.weight.items():
            neighbours[g].append((h, weight))
            neighbours[h].append((g, weight))
        key = {g: min(graph.greatest[g] - graph.least[g], cutoff) for g in groups}
        heap, merges = sorted((-x, g) for g, x in key.items()), []
        for before, g in pairwise(groups):
            del key[before]
            for h, weight in neighbours[before]:
                if h in key and key[h] < cutoff:
                    key[h] = min(key[h] + weight, cutoff)
                    heapq.heappush(heap, (-key[h], h))
            if key[g] == cutoff:
                merges.append((before, g))
                continue
            while heap[0][1] not in key:
                heapq.heappop(heap)
            require(key[g] == -heap[0][0], "an order passes over a group with a larger key")
        require(merges, "an order merges nothing")
        graph = graph.joined(merges)
    require(cutoff <= 0 or len(graph.least) == 1, "the orders leave a cheaper partition open, with the ends together")


@dataclass(frozen=True)
class SoFar:
    """A cluster at a node of a tree. Its size will be from `fewest` to `most`.

    Its pieces so far have the total size `held`, and if there are any, their values run from `low` to `high`.
    """

    fewest: int
    most: int
    held: int = 0
    low: int = 0
    high: int = 0


class Opening(NamedTuple):
    """A gap between two neighbouring ends of pieces. It is *open* in a partition if no cluster spans it."""

    width: int
    lower_end: int
    crossing: int  # the weight of the edges across it


def saving_enough_alone(gaps: list[Opening], k: int, needed: Exact | float) -> list[Opening]:
    """Drop a gap if it saves too little even beside the k - 2 widest others, with their edges left out.

    Invariant: `gaps`, widest first, has every gap that is open in a partition below the cutoff. So the gaps open
    with one of them are in the list too, and a round keeps it. Each round but the last shortens the list.
    """
    while True:
        widest = [gap.width for gap in gaps[: k - 1]]
        all_widest, narrowest = sum(widest), min(widest, default=0)
        kept = []
        for gap in gaps:
            widths = all_widest - narrowest + min(gap.width, narrowest)  # it is among them, or replaces the last
            if widths - gap.crossing > needed:
                kept.append(gap)
        if len(kept) == len(gaps):
            return gaps
        gaps = kept


def weights_to_split(count: int, edges: list[tuple[int, int, int]], forests: Any, most: int) -> list[Exact]:
    """Entry j, up to `most`: the least weight of edges whose removal leaves j more components among `count` pieces.

    They include j of each spanning forest. So share each edge's weight among its uses, and pay the cheapest shares.
    """
    zeros = dict.fromkeys(range(count), 0)
    apart = Groups([], zeros, zeros, {})
    components = len(apart.joined([edge[:2] for edge in edges]).least)
    uses: Counter[int] = Counter()
    for forest in listed(forests, "the forests"):
        uses.update(indices(forest, "a forest", len(edges), count - components))
        require(len(apart.joined([edges[i][:2] for i in forest]).least) == components, "a forest does not span")
    by_share = sorted((Fraction(edges[i][2], times), times) for i, times in uses.items())
    shares = [share for share, times in by_share[: most * len(forests)] for _ in range(times)]
    totals: list[Exact] = [0, *accumulate(shares[: most * len(forests)])]
    return [totals[min(j * len(forests), len(totals) - 1)] for j in range(most + 1)]


class PricedFrame(NamedTuple):
    """The clusters that begin in one band and end in another. They lie in `places`, and hold the `pins`."""

    places: range
    pins: set[int]
    range_price: int
    prices: dict[int, int]  # by place, the cheapest first

    def least_price(self, own: set[int], placed: set[int], sizes: range) -> int | float:
        """For a cluster of one of these sizes that holds `own`, and nothing else of `placed`."""
        if not all(v in self.places for v in own) or (self.pins & placed) - own:
            return math.inf
        held = own | self.pins
        free = [price for v, price in self.prices.items() if v not in placed and v not in held]
        totals = list(accumulate(free, initial=self.range_price + sum(self.prices[v] for v in held)))
        return min((total for size, total in enumerate(totals, len(held)) if size in sizes), default=math.inf)


class FrameBound:
    """A bound on range cut. A node's *place* is its rank by value, and *bands* are runs of places.

    A cluster pays its range and half of its border, which is at least its members' outflow under the flow of its frame.
    Each node's multiplier is taken off its price, and paid once instead. Prices are in halves of `unit`.
    """

    def __init__(self, instance: Instance, witness: Any) -> None:
        require(instance.objective == "range-cut", "frames bound only a range cut")
        require(type(witness) is dict, "the frames must be a JSON object")
        n = len(instance.values)
        require(n >= instance.k * instance.min_size, "frames need enough values for the clusters")
        self.unit = instance.scaled(witness.get("unit"))
        require(self.unit > 0, "the frames' unit must be positive")
        self.multipliers = listed(witness.get("multipliers"), "the multipliers", n)
        require(all(type(x) is int for x in self.multipliers), "the multipliers must be integers")
        self.order = sorted(range(n), key=instance.values.__getitem__)
        self.values = sorted(instance.values)
        weights = self.weights_of(instance)
        finite = [weight for weight in weights.values() if weight is not None]
        self.cost_step = math.gcd(*(value - self.values[0] for value in self.values), *finite) or 1
        self.edges = [(u, v, math.inf if w is None else w // self.unit) for (u, v), w in sorted(weights.items())]

        starts = indices(witness.get("bands"), "the bands", n)
        require(starts == sorted({0, *starts}), "the bands must ascend from 0")
        within_limit(len(starts) <= MOST_BANDS, "there are too many bands")
        pairs = combinations_with_replacement([range(*ends) for ends in pairwise([*starts, n])], 2)
        roomy = [(low, high) for low, high in pairs if high.stop - low.start >= instance.min_size]
        flows = listed(witness.get("flows"), "the frames' flows", len(roomy))
        frames = [self.frame(low, high, flow) for (low, high), flow in zip(roomy, flows)]
        any_size = range(instance.min_size, n - (instance.k - 1) * instance.min_size + 1)
        floors = [frame.least_price(set(), set(), any_size) for frame in frames]
        self.by_floor = sorted(zip(floors, frames), key=lambda pair: pair[0])

    def weights_of(self, instance: Instance) -> dict[tuple[int, int], int | None]:
        """All the weight between two places, if there is any. An infinite one is None."""
        place = {node: v for v, node in enumerate(self.order)}
        weights: dict[tuple[int, int], int | None] = {}
        for i, j, weight in instance.edges:
            pair = min(place[i], place[j]), max(place[i], place[j])
            so_far = weights.get(pair, 0)
            weights[pair] = None if weight is None or so_far is None else so_far + weight
        return {(u, v): weight for (u, v), weight in weights.items() if u != v and weight != 0}

    def frame(self, low: range, high: range, flow: Any) -> PricedFrame:
        prices = [-multiplier for multiplier in self.multipliers]
        for (u, v, capacity), amount in zip(self.edges, listed(flow, "a frame's flow", len(self.edges))):
            require(type(amount) is int and abs(amount) <= capacity, "a frame's flow exceeds its edge's weight")
            prices[u] += amount
            prices[v] -= amount
        places = range(low.start, high.stop)
        pins = {band.start for band in (low, high) if len(band) == 1}
        least_range = max(self.values[high[0]] - self.values[low[-1]], 0)
        ascending = {v: prices[v] for v in sorted(places, key=prices.__getitem__)}
        return PricedFrame(places, pins, 2 * least_range // self.unit, ascending)

    def reaches(self, cutoff: Exact, labels: list[int | None], sizes: list[range]) -> bool:
        """Whether every partition with these labels of some nodes, and these sizes, costs the cutoff or more."""
        last_cost_below = (math.ceil(Fraction(cutoff, self.cost_step)) - 1) * self.cost_step
        needed = 2 * last_cost_below // self.unit + 1 - sum(self.multipliers)
        placed = {v for v, node in enumerate(self.order) if labels[node] is not None}
        lack = needed - len(sizes) * self.by_floor[0][0]
        for c, choices in enumerate(sizes):
            own = {v for v in placed if labels[self.order[v]] == c}
            least = self.by_floor[0][0] + lack  # no more is needed of this cluster
            for floor, frame in self.by_floor:
                if floor >= least:
                    break
                least = min(least, frame.least_price(own, placed, choices))
            lack -= least - self.by_floor[0][0]
        return lack <= 0


class Tree:
    """A proof by cases. Each node splits the partitions that are left, and at each leaf a bound reaches the cutoff.

    Only partitions below the cutoff matter, so two groups become one piece if the edges between them weigh that much.
    Pieces are numbered by least value, then greatest, then first node. Parallel edges are added up, and edges
    are in ascending order of their pieces. Sizes count in steps of the pieces' common divisor.
    """

    def __init__(self, instance: Instance, cutoff: Exact | float, unit: Exact) -> None:
        groups = pieces(instance)
        groups = groups.joined([pair for pair, weight in groups.weight.items() if weight >= cutoff])
        members = Counter(groups.group)  # in order of first node, which the sort keeps among equals
        order = sorted(members, key=lambda g: (groups.least[g], groups.greatest[g]))
        piece = {g: p for p, g in enumerate(order)}
        self.instance, self.cutoff, self.unit = instance, cutoff, unit
        self.least, self.greatest = [groups.least[g] for g in order], [groups.greatest[g] for g in order]
        self.trim = min(high - low for low, high in zip(self.least, self.greatest))
        self.highest = max(self.greatest)
        self.size_step = math.gcd(*members.values())
        self.sizes = [members[g] // self.size_step for g in order]
        self.total_size = sum(self.sizes)
        ends = {pair: sorted(piece[g] for g in pair) for pair in groups.weight}
        self.edges: list[tuple[int, int, int]] = sorted(
            (ends[pair][0], ends[pair][1], weight) for pair, weight in groups.weight.items() if weight
        )
        self.components = len(groups.joined([pair for pair, weight in groups.weight.items() if weight]).least)
        self.lightest = sorted(weight for _, _, weight in self.edges)
        self.cut_step = math.gcd(*(weight for _, _, weight in self.edges)) or 1  # it divides every cut
        self.capacities = [weight // unit for _, _, weight in self.edges]
        self.flows: dict[int, list[int]] = defaultdict(lambda: [0] * len(self.edges))  # by slot
        self.outflows: dict[int, list[int]] = defaultdict(lambda: [0] * len(order))
        self.labels: dict[int, int] = {}  # of the pieces placed so far, in the order of placing
        self.is_plain = not instance.objective.startswith(("normalized", "weighted"))
        self.interchangeable = instance.objective != "weighted-range-sum"
        self.piece_of = [piece[g] for g in groups.group]
        self.by_forests: list[Exact] = []  # `weights_to_split`, if the witness has forests
        self.frames: FrameBound | None = None

    def walk(self, entries: list[Any]) -> None:
        """The entries list the nodes depth first. Every node that a branching makes must get one."""
        fewest = -(-self.instance.min_size // self.size_step)
        root = [SoFar(fewest, self.total_size)] * self.instance.k
        pending: list[tuple[list[SoFar], int, dict[int, int]]] = [(root, 0, {})]
        for position, entry in enumerate(entries):
            require(pending, "the tree has more entries than nodes")
            clusters, depth, placement = pending.pop()
            while len(self.labels) > depth:
                self.labels.popitem()
            self.labels |= placement
            kind, *details = listed(entry, "an entry of the tree") or [None]
            if kind == "piece":
                children = self.branch_on_piece(clusters, *listed(details, "a branching on a piece", 2))
            elif kind == "size":
                children = self.branch_on_size(clusters, *listed(details, "a branching on a size", 2))
            elif kind == "frames":
                require(
                    not details and self.is_pruned_by_frames(clusters),
                    f"the frames' bound at entry {position} is too low",
                )
                children = []
            else:
                require(kind == "leaf" and len(details) <= 2, f"entry {position} is no piece, size or leaf")
                require(self.is_pruned(clusters, details), f"the bound at entry {position} is below the claimed one")
                children = []
            pending += [(child, len(self.labels), placement) for child, placement in reversed(children)]
        require(not pending, "the tree leaves a branch open")

    def symmetric_clusters(self, clusters: list[SoFar], c: int) -> list[int]:
        """Empty clusters with the same limits can swap names, which changes no cost."""
        if clusters[c].held or not self.interchangeable:
            return [c]
        return [d for d, cluster in enumerate(clusters) if cluster == clusters[c]]

    def branch_on_piece(self, clusters: list[SoFar], p: Any, order: Any) -> list[tuple[list[SoFar], dict[int, int]]]:
        """Piece p goes to each cluster in turn. Of symmetric clusters, the first stands for all."""
        require(indices([p], "a piece", len(self.sizes))[0] not in self.labels, "a piece is placed twice")
        needed = [c for c in range(len(clusters)) if self.symmetric_clusters(clusters, c)[0] == c]
        require(
            sorted(indices(order, "a branching", len(clusters))) == needed,
            "a branching does not list every cluster once",
        )
        children = []
        for c in order:
            old, low, high = clusters[c], self.least[p], self.greatest[p]
            if old.held:
                low, high = min(low, old.low), max(high, old.high)
            new = SoFar(old.fewest, old.most, old.held + self.sizes[p], low, high)
            children.append(([*clusters[:c], new, *clusters[c + 1 :]], {p: c}))
        return children

    def branch_on_size(self, clusters: list[SoFar], c: Any, size: Any) -> list[tuple[list[SoFar], dict[int, int]]]:
        """Cluster c and those symmetric to it all have at most this size; or one has more, and may be called c."""
        indices([c], "a cluster", len(clusters))
        indices([size], "a size", self.total_size + 1)
        small, large = list(clusters), list(clusters)
        for d in self.symmetric_clusters(clusters, c):
            small[d] = replace(clusters[d], most=min(clusters[d].most, size))
        large[c] = replace(clusters[c], fewest=max(clusters[c].fewest, size + 1))
        return [(small, {}), (large, {})]

    def possible_sizes(self, clusters: list[SoFar]) -> list[range]:
        """For each cluster, given that the sizes add up to the total."""
        free = self.total_size - sum(cluster.held for cluster in clusters)
        lows = [max(cluster.fewest, cluster.held) for cluster in clusters]
        highs = [min(cluster.most, cluster.held + free) for cluster in clusters]
        spare, excess = self.total_size - sum(lows), sum(highs) - self.total_size
        return [range(max(low, high - excess), min(high, low + spare) + 1) for low, high in zip(lows, highs)]

    def is_pruned(self, clusters: list[SoFar], witness: list[Any]) -> bool:
        """Whether every partition at this leaf reaches the cutoff. The witness may have a multiplier, then flows."""
        multiplier = number(witness[0]) if witness else 0
        has_flows = len(witness) == 2
        for change in listed(witness[1], "a leaf's flows") if has_flows else []:
            self.set_flows(*listed(change, "a change of flows", 3))
        sizes = self.possible_sizes(clusters)
        empty = sum(not cluster.held for cluster in clusters)
        if not all(sizes) or empty > len(self.sizes) - len(self.labels):
            return True
        if self.cutoff == math.inf:  # a claim that no partition exists, which no bound on a cost supports
            return False
        if self.is_plain:
            ranges: Exact = self.covered(clusters)
        elif all(len(choices) == 1 for choices in sizes):
            ranges = sum(self.least_range(clusters[c], size) * self.rate(c, size) for c, (size,) in enumerate(sizes))
        elif has_flows:
            return self.lagrangian_bound(clusters, sizes, multiplier, ranges=True, flows=True) >= self.cutoff
        else:
            ranges = self.lagrangian_bound(clusters, sizes, multiplier, ranges=True, flows=False)
        if has_flows:
            cut = self.lagrangian_bound(clusters, sizes, multiplier, ranges=False, flows=True)
            return ranges + math.ceil(cut / self.cut_step) * self.cut_step >= self.cutoff
        return ranges >= self.cutoff or ranges + self.least_cut(empty) >= self.cutoff

    def is_pruned_by_frames(self, clusters: list[SoFar]) -> bool:
        """Whether the frames prune this leaf. They cannot show that no partition exists."""
        if self.frames is None or isinstance(self.cutoff, float):
            return False
        step = self.size_step
        sizes = [
            range(step * choices.start, step * (choices.stop - 1) + 1) for choices in self.possible_sizes(clusters)
        ]
        return self.frames.reaches(self.cutoff, [self.labels.get(p) for p in self.piece_of], sizes)

    def weight_between(self, parts: int) -> int:
        """The least that the edges between so many parts weigh. Each part beyond the components takes an edge."""
        beyond = max(parts - self.components, 0)
        by_forests = self.by_forests[beyond] if self.by_forests else 0
        return max(sum(self.lightest[:beyond]), math.ceil(Fraction(by_forests, self.cut_step)) * self.cut_step)

    def least_cut(self, empty: int) -> int:
        """The edges cut so far, and more: the clusters that have a piece are one part, and each empty one is another.
        The edges between these parts are further ones. Or else count only what k parts cut."""
        labels, parts = self.labels, min(empty + 1, self.instance.k)
        so_far = sum(weight for p, q, weight in self.edges if p in labels and q in labels and labels[p] != labels[q])
        return max(so_far + self.weight_between(parts), self.weight_between(self.instance.k))

    def covered(self, clusters: list[SoFar]) -> int:
        """The intervals so far are paid, and so is all that lies outside them, but for the gaps that stay open.

        Between two neighbouring blocks of intervals one gap can stay open. Any other needs a cluster that is empty.
        Each interval is first shortened by `trim`, the width of the narrowest piece, which every cluster pays.
        """
        intervals = sorted((cluster.low, cluster.high - self.trim) for cluster in clusters if cluster.held)
        blocks: list[list[int]] = []
        for low, high in intervals:
            if blocks and low <= blocks[-1][1]:
                blocks[-1][1] = max(blocks[-1][1], high)
            else:
                blocks.append([low, high])
        outside = self.highest - self.trim - self.least[0] - sum(high - low for low, high in blocks)
        unused, empty = set(range(1, len(blocks))), len(clusters) - len(intervals)
        for width, lower_end, _ in self.openable_gaps:
            if not unused and not empty:
                break
            blocks_below = sum(low <= lower_end for low, _ in blocks)
            is_spanned = blocks_below > 0 and lower_end < blocks[blocks_below - 1][1]
            if not is_spanned and blocks_below in unused:
                unused.remove(blocks_below)
                outside -= width
            elif not is_spanned and empty:
                empty -= 1
                outside -= width
        return sum(high - low for low, high in intervals) + outside + len(clusters) * self.trim

    @cached_property
    def openable_gaps(self) -> list[Opening]:
        """Widest first. A partition below the cutoff leaves no other gap open: each step drops only such others.

        A partition costs at least `all_covered`, less the *saving* of its k - 1 or fewer open gaps: their widths, less
        the weight of the edges across them. So below the cutoff, the saving is more than `needed`.
        """
        k = self.instance.k
        all_covered = self.highest - self.trim - self.least[0] + k * self.trim
        needed = all_covered - self.cutoff
        gaps = [gap for gap in self.gaps_outside_pieces() if self.has_a_cluster_on_each_side(gap)]
        gaps.sort(key=lambda gap: -gap.width)
        gaps = saving_enough_alone(gaps, k, needed)
        if k > 2 and len(gaps) <= MOST_GAPS_TO_COMBINE:
            savings = self.best_savings(sorted(gaps, key=lambda gap: gap.lower_end))
            gaps = [gap for gap in gaps if savings[gap] > needed]
        return gaps

    def gaps_outside_pieces(self) -> list[Opening]:
        """Sweep upward over the ends of the shortened pieces, counting the pieces and the edges that span each gap."""
        tops = [greatest - self.trim for greatest in self.greatest]
        piece_changes: Counter[int] = Counter(self.least)
        piece_changes.subtract(tops)
        weight_changes: Counter[int] = Counter()
        for p, q, weight in self.edges:
            weight_changes[self.least[p]] += weight
            weight_changes[self.least[q]] -= weight
        gaps, spanning_pieces, crossing = [], 0, 0
        for lower_end, upper_end in pairwise(sorted({*self.least, *tops})):
            spanning_pieces += piece_changes[lower_end]
            crossing += weight_changes[lower_end]
            if not spanning_pieces:
                gaps.append(Opening(upper_end - lower_end, lower_end, crossing))
        return gaps

    def has_a_cluster_on_each_side(self, gap: Opening) -> bool:
        below = self.values_before[bisect_right(self.least, gap.lower_end)]
        above = len(self.instance.values) - below
        return min(below, above) >= self.instance.min_size

    @cached_property
    def values_before(self) -> list[int]:
        """Entry p is the number of values in the pieces before p."""
        return [0, *accumulate(size * self.size_step for size in self.sizes)]

    def best_savings(self, gaps: list[Opening]) -> dict[Opening, int]:
        """For each of these ascending gaps, the greatest saving of a set of k - 1 or fewer that has it.

        An edge crosses a consecutive run of the set. So charge it to each gap, and hand it back between each two.
        """
        across_both = self.weight_across_pairs(gaps)
        alone = [gap.width - gap.crossing for gap in gaps]
        others = min(self.instance.k - 2, len(gaps))
        # below[t][j] is the most that t or fewer gaps below gap j add to its saving, and `above` is its mirror image.
        below, above = [[0] * len(gaps)], [[0] * len(gaps)]
        for t in range(others):
            below.append([0] * len(gaps))
            above.append([0] * len(gaps))
            for (i, j), handed_back in across_both.items():
                below[t + 1][j] = max(below[t + 1][j], below[t][i] + alone[i] + handed_back)
                above[t + 1][i] = max(above[t + 1][i], above[t][j] + alone[j] + handed_back)
        savings = {}
        for j, gap in enumerate(gaps):
            savings[gap] = alone[j] + max(below[t][j] + above[others - t][j] for t in range(others + 1))
        return savings

    def weight_across_pairs(self, gaps: list[Opening]) -> dict[tuple[int, int], int]:
        """For i < j, the weight of the edges that cross both gap i and gap j of these ascending ones."""
        lower_ends = [gap.lower_end for gap in gaps]
        between = [[0] * (len(gaps) + 1) for _ in range(len(gaps) + 1)]  # by the number of gaps below each end
        for p, q, weight in self.edges:
            between[bisect_left(lower_ends, self.least[p])][bisect_left(lower_ends, self.least[q])] += weight
        from_below = list(accumulate(between, lambda total, row: list(map(operator.add, total, row))))
        return {(i, j): sum(from_below[i][j + 1 :]) for i, j in combinations(range(len(gaps)), 2)}

    @cached_property
    def by_size(self) -> list[tuple[int, int, int]]:
        """For each size from 1: the least range, a value that such a cluster reaches down to, and one it reaches up to.

        Put the pieces in a row, each taking as many places as its size. A cluster of size s that ends at place j begins
        at place j - s + 1 or before. It has a place that is not among the last s - 1, and one not among the first.
        """
        within_limit(self.total_size <= MOST_SIZES, "there are too many sizes to price")
        lows = [x for x, size in zip(self.least, self.sizes) for _ in range(size)]
        highs = [x for x, size in zip(self.greatest, self.sizes) for _ in range(size)]
        narrowest = [min(map(operator.sub, highs[s:], lows)) for s in range(self.total_size)]
        least_high_from = list(accumulate(reversed(highs), min))[::-1]
        return list(zip(narrowest, reversed(lows), least_high_from))

    def least_range(self, cluster: SoFar, size: int) -> int:
        narrowest, down_to, up_to = self.by_size[size - 1]
        return max(narrowest, max(cluster.high, up_to) - min(cluster.low, down_to)) if cluster.held else narrowest

    def rate(self, c: int, size: int) -> Fraction:
        """What a unit of range costs. No cluster is larger than the table of f."""
        f = self.instance.f[min(size * self.size_step, len(self.instance.f) - 1)]
        return Fraction(self.instance.gamma if c == 1 else 1) / f

    @cached_property
    def fine_rates(self) -> tuple[int, list[list[int]]]:
        """A large number, and each rate in halves of a flow unit times that, rounded down. Integers are quicker."""
        kinds = range(1 if self.interchangeable else self.instance.k)
        rates = [[2 * self.rate(c, size) / self.unit for size in range(self.total_size + 1)] for c in kinds]
        fineness = 2**80 * math.ceil(1 / min(map(min, rates)))
        tables = [[math.floor(rate * fineness) for rate in row] for row in rates]
        return fineness, tables * self.instance.k if self.interchangeable else tables

    def set_flows(self, slot: Any, edges: Any, amounts: Any) -> None:
        """A flow runs from an edge's lower piece to its higher one, in whole units. It need not be conserved."""
        indices([slot], "a flow's number", self.instance.k + 1)
        edges = range(len(self.edges)) if edges is None else indices(edges, "a flow's edges", len(self.edges))
        flow, outflow = self.flows[slot], self.outflows[slot]
        for edge, amount in zip(edges, listed(amounts, "a flow's amounts", len(edges))):
            require(type(amount) is int and abs(amount) <= self.capacities[edge], "a flow exceeds its edge's weight")
            p, q, _ = self.edges[edge]
            outflow[p] += amount - flow[edge]
            outflow[q] -= amount - flow[edge]
            flow[edge] = amount

    def leaving(self, c: int, cluster: SoFar) -> list[int]:
        """The least weight that leaves cluster c, in flow units, for each size from what it holds.

        That weight is at least its members' net outflow, under any flow. It uses the flow in slot c, or slot k while it
        is empty; of two clusters, the second runs slot 0 backwards. Free pieces are priced by the unit of size.
        """
        k = self.instance.k
        outflows = self.outflows[0 if k == 2 else c if cluster.held else k]
        if k == 2 and c == 1:
            outflows = [-amount for amount in outflows]
        own = sum(outflows[p] for p, label in self.labels.items() if label == c)
        shares = []
        for p, (amount, size) in enumerate(zip(outflows, self.sizes)):
            if p not in self.labels:
                shares += [amount // size] * size
        return list(accumulate(sorted(shares), initial=own))

    def lagrangian_bound(
        self, clusters: list[SoFar], sizes: list[range], multiplier: Exact, ranges: bool, flows: bool
    ) -> Fraction:
        """A bound on the ranges, the cut, or their sum. Each cut edge leaves two clusters, so prices are in half units.

        The sizes add up to the total. So take the Lagrange multiplier off for each unit of size, let each cluster
        choose its cheapest size alone, and add back what was taken off.
        """
        fineness, rates = self.fine_rates if ranges else (multiplier.denominator, [])
        fine_multiplier = math.floor(multiplier * fineness)
        bound = fine_multiplier * self.total_size
        for c, (cluster, choices) in enumerate(zip(clusters, sizes)):
            prices = [-fine_multiplier * size for size in choices]
            if flows:
                leaving = self.leaving(c, cluster)
                prices = [x + leaving[size - cluster.held] * fineness for x, size in zip(prices, choices)]
            if ranges:
                prices = [x + self.least_range(cluster, size) * rates[c][size] for x, size in zip(prices, choices)]
            bound += min(prices)
        return Fraction(bound, 2 * fineness) * self.unit


def search_tree(instance: Instance, witness: dict[str, Any], cutoff: Exact | float) -> None:
    require(instance.objective != "max-range" or cutoff == math.inf, "a tree bounds a sum, and max-range is none")
    unit = instance.scaled(witness.get("unit"))
    require(unit > 0, "the unit of flow must be positive")
    tree = Tree(instance, cutoff, unit)
    if "forests" in witness:
        tree.by_forests = weights_to_split(len(tree.sizes), tree.edges, witness["forests"], instance.k)
    if "frames" in witness:
        tree.frames = FrameBound(instance, witness["frames"])
    tree.walk(listed(witness.get("tree"), "the tree"))


BOUNDS = {
    "range-sum": range_sum,
    "weighted-range-sum": weighted_range_sum,
    "max-range": max_range,
    "normalized-range-sum": normalized_range_sum,
    "range-cut": range_cut,
}
SIZED_BOUNDS = {"range-sum": sized_range_sum, "max-range": sized_max_range}  # with a least size


def infeasible(instance: Instance, certificate: dict[str, Any]) -> str:
    """Why no partition exists."""
    require(certificate.get("value") is None, "it states a value, but has no labels")
    if len(pieces(instance).least) < instance.k:
        return f"infinite edges leave fewer than {instance.k} pieces"
    wanted = f"{instance.k} clusters of {instance.min_size} values or more"
    if len(instance.values) < instance.k * instance.min_size:
        return f"there are too few values for {wanted}"
    witness = certificate.get("witness")
    require(instance.min_size > 1, "it has no labels, but the instance has a partition")
    has_tree = certificate["format"] >= TREE_FORMAT and type(witness) is dict and "tree" in witness
    require(has_tree, "it has no labels, but the instance has a partition or needs a tree")
    search_tree(instance, certificate["witness"], math.inf)
    return f"the pieces that infinite edges leave cannot make {wanted}"


def nothing_costs_less(instance: Instance, version: int, witness: dict[str, Any], cutoff: Exact) -> None:
    if cutoff == 0:  # no cost is negative
        return
    if version >= TREE_FORMAT and "tree" in witness:
        search_tree(instance, witness, cutoff)
    elif version >= BRACKET_FORMAT and witness == {"first_bound": True}:
        require(first_bound(instance) >= cutoff, "the first bound is below the stated one")
    else:
        bounds = BOUNDS if instance.min_size == 1 else SIZED_BOUNDS
        require(instance.objective in bounds, "this problem's witness is a tree, in format 2")
        bounds[instance.objective](instance, witness, cutoff)


@dataclass(frozen=True)
class Proven:
    """The labels cost `value`, and no partition costs less than `lower_bound`. Infeasible: None and infinity."""

    value: Fraction | None
    lower_bound: Fraction | float
    text: str

    @property
    def optimality_gap(self) -> Fraction:
        """The share of the value that a better partition might save. It is 0 exactly if nothing is left open."""
        return 1 - Fraction(self.lower_bound) / self.value if self.value else Fraction(0)

    def __str__(self) -> str:
        return self.text


def check(instance: Instance, certificate: Any) -> Proven:
    """What the certificate proves, which may be only a bracket. Raises `Rejected` if it proves nothing."""
    require(type(certificate) is dict, "a certificate must be a JSON object")
    version = certificate.get("format")
    require(type(version) is int and FORMAT <= version <= BRACKET_FORMAT, "its format must be 1, 2 or 3")
    objective = certificate.get("objective")
    is_for_it = objective in (None, instance.objective)
    require(is_for_it, f"it is for {excerpt(objective)}, but the instance's objective is {instance.objective}")
    if certificate.get("labels") is None:
        return Proven(None, math.inf, f"infeasible: {infeasible(instance, certificate)}")

    value = cost(instance, indices(certificate["labels"], "the labels", instance.k, len(instance.values)))
    stated_value = stated_bound = certificate.get("value")
    require(instance.scaled(stated_value) == value, "the stated value is not the cost of the labels")
    if version >= BRACKET_FORMAT:
        stated_bound = certificate.get("lower_bound", stated_value)
    cutoff = instance.scaled(stated_bound)
    require(0 <= cutoff <= value, "the lower bound must be from 0 to the value")
    require(type(witness := certificate.get("witness")) is dict, "the witness must be a JSON object")
    nothing_costs_less(instance, version, witness, cutoff)

    problem = f"{instance.objective} and k={instance.k}"
    if instance.min_size > 1:
        problem += f" with min_size={instance.min_size}"
    if cutoff == value:
        text = f"the labels are optimal for {problem}, with value {in_full(stated_value)}"
    else:
        percent = math.ceil(Fraction(value - cutoff) / value * 10_000) / 100
        text = f"for {problem}, the labels cost {in_full(stated_value)}, and no partition costs less than"
        text += f" {in_full(stated_bound)}. A better one may save up to {percent:g}%"
    return Proven(Fraction(value) / instance.scale, Fraction(cutoff) / instance.scale, text)


def in_full(stated: int | str) -> str:
    """A number as it was written, however long, but without any space that could write over it."""
    return "".join(stated.split()) if isinstance(stated, str) else str(Decimal(stated))


def unpacked(content: bytes) -> bytes:
    """What a gzip, bzip2 or xz file holds, or a zip archive of one file. Any other content is left as it is."""
    modules = [module for module, start in COMPRESSIONS.items() if content.startswith(start)]
    if not modules and not content.startswith(b"PK\x03\x04"):
        return content
    try:
        if modules:
            stream = importlib.import_module(modules[0]).open(io.BytesIO(content))
        else:
            archive = zipfile.ZipFile(io.BytesIO(content))
            (name,) = (name for name in archive.namelist() if name[-1] != "/" and Path(name).name[0] != ".")
            stream = archive.open(name)
        inner: bytes = stream.read(MOST_UNPACKED_BYTES + 1)
    except Exception:  # each decompressor has its own types for damage
        raise OSError("an archive is damaged, or does not hold exactly one file") from None
    within_limit(len(inner) <= MOST_UNPACKED_BYTES, "an archive holds too much: unpack it first")
    return inner


def decoded(content: bytes) -> str:
    """UTF-8 or UTF-16, any Unicode that has a byte order mark, or else Windows-1252."""
    encoding = json.detect_encoding(content)
    require(not encoding.startswith("utf-32-"), "it is UTF-32 without a byte order mark")
    try:
        text = content.decode(encoding)
    except UnicodeError:
        require(encoding == "utf-8", f"it is not valid {encoding}")
        text = content.decode("cp1252", "replace")
    return text.lstrip("\ufeff").removesuffix("\x1a")  # a second mark, and the end-of-file mark of DOS


def parse(content: bytes) -> Any:
    """Numbers stay exact: integers of any length are read as such, and the others stay text."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key appears twice")
        return dict(pairs)

    def integer(digits: str) -> int | str:
        within_limit(len(digits) <= LONGEST_NUMBER, "a number is too long")
        return int(digits) if len(digits) < SHORT_NUMBER else digits

    text = decoded(unpacked(unpacked(unpacked(content))))  # as deep as `solve` goes
    try:
        return json.loads(text, parse_float=str, parse_constant=str, parse_int=integer, object_pairs_hook=unique)
    except ValueError as error:
        raise Rejected(f"it is not valid JSON ({error})") from None
    except RecursionError:
        raise OverLimit("the JSON is nested too deeply") from None


def verdict_on(instance_content: bytes, certificate_content: bytes, allowed: Exact) -> tuple[int, str]:
    try:
        instance = read_instance(parse(instance_content))
    except OverLimit as error:
        return NO_VERDICT, f"error: the instance is too much to check: {error}"
    except Rejected as error:
        return NO_VERDICT, f"error: the instance is invalid: {error}. `rangeclust export` writes one as it should be"
    try:
        proven = check(instance, parse(certificate_content))
    except OverLimit as error:
        return NO_VERDICT, f"error: the certificate is too much to check: {error}"
    except Rejected as error:
        return REJECTED, f"rejected: {error}"
    if proven.optimality_gap == 0:
        return ACCEPTED, f"accepted: {proven}"
    if proven.optimality_gap <= allowed:
        percent = float(min(allowed, 1)) * 100
        return ACCEPTED, f"only a bracket, but within the optimality gap of {percent:g}%: {proven}"
    return ONLY_A_BRACKET, f"only a bracket: {proven}"


def check_files(instance_path: str, certificate_path: str, optimality_gap: str = "0") -> tuple[int, str]:
    """The exit code and the verdict. No failure may escape, since Python would exit with the code for a rejection."""
    try:
        allowed = number(optimality_gap)
        require(allowed >= 0, "it is negative")
    except Rejected:
        return NO_VERDICT, f"error: --gap is {excerpt(optimality_gap)}, but must be a share of the value, such as 0.05"
    try:
        return verdict_on(Path(instance_path).read_bytes(), Path(certificate_path).read_bytes(), allowed)
    except OSError as error:
        return NO_VERDICT, f"error: {error}"
    except MemoryError:
        return NO_VERDICT, "error: the checker ran out of memory"
    except Exception as error:
        return NO_VERDICT, f"error: the checker itself failed, with {error!a}"


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a certificate of an optimum, or of a bracket.")
    parser.add_argument("instance")
    parser.add_argument("certificate")
    parser.add_argument("--gap", default="0", metavar="R", help="exit 0 if (value - lower bound) / value is R or less")
    arguments = parser.parse_args()
    code, verdict = check_files(arguments.instance, arguments.certificate, arguments.gap)
    try:
        print(verdict, file=sys.stderr if code == NO_VERDICT else sys.stdout, flush=True)
    except OSError:  # a full disk, or a closed pipe
        return NO_VERDICT
    return code


if __name__ == "__main__":
    sys.exit(main())
