"""Values and graphs with exact coincidences: copied nodes, mirror images, equal pieces and regular graphs.

Independent draws almost never make these, yet shortcuts for them are common. Such a shortcut tends to fail where only
a part of the symmetry holds, so half of the instances have it broken in one or two places.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from random import Random
from typing import TypeAlias

from rangeclust.verify.instances.generators.sketch import NEVER

WeightedPairs: TypeAlias = list[tuple[int, int, int]]

_MOST_FOR_DENSE = 16  # nodes
_MOST_COPIES = 6


@dataclass(frozen=True)
class Arrangement:
    """Each node's value, and the edges."""

    values: list[int]
    edges: WeightedPairs


@dataclass(frozen=True)
class Palette:
    """The few numbers that one instance is made of, so that they repeat."""

    values: list[int]
    weights: list[int]


def _palette(rng: Random, n: int) -> Palette:
    values = rng.choice([range(2), range(3), range(4), range(n), range(n + 2), rng.sample(range(13), 4)])
    weights = rng.sample(range(1, rng.choice([4, 4, 7])), rng.choice([1, 1, 2, 2, 3]))
    weights = 4 * weights + [NEVER] * (rng.random() < 0.15) + [0] * (rng.random() < 0.05)
    return Palette(list(values), weights)


def _weighted(rng: Random, pairs: list[tuple[int, int]], palette: Palette) -> WeightedPairs:
    return [(i, j, rng.choice(palette.weights)) for i, j in pairs]


def _some_pairs(rng: Random, n: int) -> list[tuple[int, int]]:
    path = list(pairwise(range(n)))
    star = [(0, i) for i in range(1, n)]
    tree = [(rng.randrange(i), i) for i in range(1, n)]
    if n > _MOST_FOR_DENSE or rng.random() < 0.4:
        return rng.choice([path, path, star, tree])
    density = rng.choice([0.25, 0.5, 0.75, 1])
    return [pair for pair in combinations(range(n), 2) if rng.random() < density]


def _few_numbers(rng: Random, n: int, palette: Palette) -> Arrangement:
    """No symmetry is built in. The values are in equal steps, or drawn from the palette."""
    values = list(range(n)) if rng.random() < 0.15 else rng.choices(palette.values, k=n)
    return Arrangement(values, _weighted(rng, _some_pairs(rng, n), palette))


def _part(rng: Random, n: int, palette: Palette) -> Arrangement:
    """What a symmetry is built from. It may have one of its own."""
    build = rng.choice(list(SYMMETRIES.values())) if n >= 3 and rng.random() < 0.3 else _few_numbers
    return build(rng, n, palette)


def _copied(rng: Random, n: int, palette: Palette) -> Arrangement:
    """Nodes that have another's neighbours and weights, and mostly its value."""
    copies = min(rng.choice([1, 1, 2, 2, 3, n // 2]), n - 1, _MOST_COPIES)
    part = _part(rng, n - copies, palette)
    values, edges = list(part.values), list(part.edges)
    original = rng.randrange(len(values))
    for copy in range(n - copies, n):
        if rng.random() < 0.5:
            original = rng.randrange(copy)
        values.append(values[original] if rng.random() < 0.75 else rng.choice(palette.values))
        edges += [(copy, i if j == original else j, weight) for i, j, weight in edges if original in (i, j)]
        if rng.random() < 0.35:
            edges.append((original, copy, rng.choice(palette.weights)))
    return Arrangement(values, edges)


def _mirrored(rng: Random, n: int, palette: Palette) -> Arrangement:
    """Node n − 1 − i is the image of node i. Mostly the values are reflected, and else they are repeated."""
    half = _part(rng, n // 2, palette)
    top = max(half.values, default=0)
    twice_the_centre = rng.choice([2 * top, 2 * top + 1, 2 * top + 2, 2 * top + rng.randint(3, 8), top])
    has_middle = n % 2 == 1
    twice_the_centre += has_middle and twice_the_centre % 2
    images = [twice_the_centre - value for value in half.values] if rng.random() < 0.8 else half.values
    values = [*half.values, *[twice_the_centre // 2] * has_middle, *reversed(images)]
    across = {(rng.randrange((n + 1) // 2), rng.randrange(n // 2, n)) for _ in range(rng.choice([0, 1, 1, 2, 3]))}
    edges = half.edges + _weighted(rng, sorted(across), palette)
    weight_of = {(min(i, j), max(i, j)): weight for i, j, weight in edges if i != j}
    for (i, j), weight in list(weight_of.items()):
        weight_of[i, j] = weight_of[n - 1 - j, n - 1 - i] = weight
    return Arrangement(values, [(i, j, weight) for (i, j), weight in weight_of.items()])


def _equal_pieces(rng: Random, n: int, palette: Palette) -> Arrangement:
    """Copies of one piece, at the same values or in equal steps. Nodes that are left over meet each piece alike."""
    size = rng.randint(min(2, n), max(n // 2, min(2, n)))
    piece = _part(rng, size, palette)
    inner = piece.edges or _weighted(rng, list(pairwise(range(size))), palette)
    if rng.random() < 0.2:
        inner = [(i, j, NEVER) for i, j, _ in inner]
    spread = max(piece.values) - min(piece.values)
    step = rng.choice([0, 0, 1, spread, spread + 1, spread + rng.randint(2, 9)])
    starts = range(0, n - size + 1, size)
    values = [value + step * number for number in range(len(starts)) for value in piece.values]
    edges = [(start + i, start + j, weight) for start in starts for i, j, weight in inner]
    joints = rng.choice([[], [], [(size - 1, 0)], [(0, 0)], [(i, i) for i in range(size)]])
    is_ring = len(starts) > 2 and rng.random() < 0.3
    for i, j, weight in _weighted(rng, joints, palette):
        edges += [(start + i, following + j, weight) for start, following in pairwise([*starts, *[0] * is_ring])]
    for hub in range(len(values), n):
        values.append(rng.choice([*palette.values, max(values) + 1]))
        i, weight = rng.randrange(size), rng.choice(palette.weights)
        edges += [(hub, start + i, weight) for start in starts] if rng.random() < 0.7 else []
    return Arrangement(values, edges)


def _regular(rng: Random, n: int, palette: Palette) -> Arrangement:
    """A circulant graph, such as a cycle, a clique, a prism or a matching. Every node has the same weighted degree."""
    offsets = range(1, min(n, _MOST_FOR_DENSE) // 2 + 1)
    chosen = rng.choice([offsets, offsets[:1], offsets[::2], [offset for offset in offsets if rng.random() < 0.5]])
    is_uniform, weight = rng.random() < 0.6, rng.choice(palette.weights)
    node = list(range(n)) if rng.random() < 0.5 else rng.sample(range(n), n)
    edges: WeightedPairs = []
    for offset in chosen:
        weight = weight if is_uniform else rng.choice(palette.weights)
        edges += [(node[i], node[(i + offset) % n], weight) for i in range(offset if 2 * offset == n else n)]
    values = _part(rng, n, palette).values if rng.random() < 0.7 else rng.sample(range(3 * n), n)
    return Arrangement(sorted(values), edges)


SYMMETRIES: dict[str, Callable[[Random, int, Palette], Arrangement]] = {
    "few-numbers": _few_numbers,
    "copied": _copied,
    "mirrored": _mirrored,
    "equal-pieces": _equal_pieces,
    "regular": _regular,
}


def _other_value(rng: Random, arrangement: Arrangement, palette: Palette) -> Arrangement:
    values = list(arrangement.values)
    i = rng.randrange(len(values))
    values[i] = rng.choice([values[i] + 1, abs(values[i] - 1), rng.choice(values), max(values) + rng.randint(1, 9)])
    return replace(arrangement, values=values)


def _swapped_values(rng: Random, arrangement: Arrangement, palette: Palette) -> Arrangement:
    """The values keep their symmetry and the graph its own, but the two no longer match."""
    values = list(arrangement.values)
    i, j = rng.randrange(len(values)), rng.randrange(len(values))
    values[i], values[j] = values[j], values[i]
    return replace(arrangement, values=values)


def _one_more_edge(rng: Random, arrangement: Arrangement, palette: Palette) -> Arrangement:
    ends = rng.randrange(len(arrangement.values)), rng.randrange(len(arrangement.values))
    return replace(arrangement, edges=[*arrangement.edges, (*ends, rng.choice(palette.weights))])


def _other_edge(rng: Random, arrangement: Arrangement, palette: Palette) -> Arrangement:
    """An edge goes, gets another weight, or trades its weight or an end with another edge."""
    if len(arrangement.edges) < 2:
        return _one_more_edge(rng, arrangement, palette)
    (i, j, weight), (a, b, other), *rest = rng.sample(arrangement.edges, len(arrangement.edges))
    changed = rng.choice(
        [
            [(a, b, other)],
            [(i, j, rng.randint(1, 9)), (a, b, other)],
            [(i, j, other), (a, b, weight)],
            [(i, b, weight), (a, j, other)],
        ]
    )
    return replace(arrangement, edges=changed + rest)


def symmetric_arrangement(rng: Random, name: str, n: int, has_edges: bool) -> Arrangement:
    """One of this family. The values and the weights are then scaled apart, so that either may outweigh the other."""
    palette = _palette(rng, n)
    arrangement = SYMMETRIES[name](rng, n, palette)
    changes = [_other_value, _swapped_values, _one_more_edge, _other_edge, _other_edge] if has_edges else [_other_value]
    for change in rng.choices(changes, k=rng.choice([0, 0, 0, 1, 1, 2])):
        arrangement = change(rng, arrangement, palette)
    if not has_edges:
        return replace(arrangement, edges=[])
    value_unit, weight_unit = rng.choice([(1, 1), (1, 1), (1, 1), (2, 1), (3, 1), (6, 1), (12, 1), (1, 2), (1, 5)])
    edges = [
        (i, j, weight if weight == NEVER else weight * weight_unit) for i, j, weight in arrangement.edges if i != j
    ]
    return Arrangement([value * value_unit for value in arrangement.values], edges)
