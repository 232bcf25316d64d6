"""The values of a large instance, in ascending order.

Some shapes put the deciding gaps at landmarks, where blocks end and small integers wrap. On the others no gap stands
out, so the optimum hangs on every value, and sampling, windows and greedy rules miss it.
"""

from collections.abc import Callable
from random import Random

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.verify.instances.generators.sketch import bulk_source

_ROUND_NUMBERS = [m * 10**e for e in range(1, 7) for m in (1, 2, 5)]


def _strides(rng: Random, n: int) -> list[int]:
    """The block sizes that a program might use, up to n."""
    if rng.random() < 0.25 and n > _ROUND_NUMBERS[0]:
        return [stride for stride in _ROUND_NUMBERS if stride < n]
    return [1 << power for power in range((n - 1).bit_length())]


def landmark(rng: Random, n: int) -> int:
    """A position from 1 to n − 1: at or beside a multiple of a large block size, or next to an end."""
    strides = _strides(rng, n)
    stride = rng.choice([strides[-1], strides[-1], rng.choice(strides[-4:])])
    position = stride * rng.randint(1, (n - 1) // stride) + rng.choice([0, 0, 0, 0, -1, 1])
    kind = rng.random()
    if kind < 0.2:
        position = rng.choice([1, 2, n - 2, n - 1, n - 1])
    elif kind < 0.3:
        position = n - position
    elif kind < 0.4:
        position = rng.randrange(n)
    return min(max(position, 1), n - 1)


def landmarks(rng: Random, n: int, count: int) -> Array:
    """`count` different positions from 1 to n − 1, in ascending order."""
    chosen = [landmark(rng, n) for _ in range(min(count, 12))]
    if count > 12:
        stride = min((stride for stride in _strides(rng, n) if n // stride <= count), default=n)
        chosen += range(stride, n, stride)
    chosen += rng.sample(range(1, n), count)
    return np.array(sorted(list(dict.fromkeys(chosen))[:count]), dtype=np.int64)


def _from_gaps(gaps: Array) -> Array:
    """`gaps[i]` lies below value i, so the first is not used."""
    return np.asarray(np.cumsum(gaps.astype(np.int64)) - int(gaps[0]))


def _marked(rng: Random, n: int, k: int) -> Array:
    """The deciding gaps are at landmarks. They are wider than any cluster, or barely wider than the other gaps."""
    source = bulk_source(rng)
    usual = rng.choice([1, 3, 20])
    gaps = source.randint(rng.choice([0, 1]), usual + 1, n)
    marks = landmarks(rng, n, k - 1)
    longest_run = int(np.diff([0, *marks, n]).max())
    wide = usual * rng.choice([1, 4, 4 * longest_run, 4 * longest_run])
    gaps[marks] = wide + source.randint(1, wide + 1, k - 1)
    return _from_gaps(gaps)


def _rivals(rng: Random, n: int, k: int) -> Array:
    """More wide gaps than are needed, and of nearly one width."""
    source = bulk_source(rng)
    gaps = source.randint(0, 4, n)
    marks = landmarks(rng, n, min(rng.choice([k, 2 * k, k + 40, k + n // 8]), n - 1))
    gaps[marks] = rng.choice([10, n]) * len(marks) + source.permutation(len(marks))
    return _from_gaps(gaps)


def _even_widths(rng: Random, n: int, k: int) -> Array:
    """Runs of very different sizes that end at landmarks, each about as wide as the others."""
    source = bulk_source(rng)
    run = np.searchsorted(landmarks(rng, n, k - 1), np.arange(n), side="right")
    width = 20 * n
    return np.sort(run * (width + rng.choice([1, 20, width // 4])) + source.randint(0, width, n))


def _sampled(draw: Callable[[np.random.RandomState, int], Array]) -> Callable[[Random, int, int], Array]:
    def shape(rng: Random, n: int, k: int) -> Array:
        sample = np.sort(draw(bulk_source(rng), n))
        sample -= sample[0]
        return np.asarray(np.rint(sample / sample[-1] * n * rng.choice([3, 100, 1000])), dtype=np.int64)

    return shape


def _clumps(rng: Random, n: int, k: int) -> Array:
    """Clumps within clumps, so that the best split depends on all the others."""
    source = bulk_source(rng)
    gaps = np.minimum(source.pareto(rng.choice([0.7, 1.0, 1.5]), n), 10.0 * n)
    return _from_gaps(np.rint(gaps * rng.choice([1, 10])))


def _densities(rng: Random, n: int, k: int) -> Array:
    """Stretches of different densities, with no gap between them."""
    source = bulk_source(rng)
    count = min(rng.choice([k, 2 * k, 3 * k + 5]), n - 1)
    stretch = np.searchsorted(np.sort(rng.sample(range(1, n), count)), np.arange(n), side="right")
    usual = 2.0 ** source.uniform(0, rng.choice([3, 8]), count + 1)
    return _from_gaps(np.rint(usual[stretch] * source.uniform(1, 3, n)))


def _growing(rng: Random, n: int, k: int) -> Array:
    gaps = np.arange(n) * rng.choice([1, 3]) + bulk_source(rng).randint(0, 3, n)
    return _from_gaps(gaps[:: rng.choice([-1, 1])])


def _even(rng: Random, n: int, k: int) -> Array:
    """Nearly all partitions into runs nearly tie."""
    return _from_gaps(rng.choice([1, 10, 1000]) + bulk_source(rng).randint(0, rng.choice([1, 2, 10]), n))


def _few_levels(rng: Random, n: int, k: int) -> Array:
    """Long stretches of equal values."""
    source = bulk_source(rng)
    count = min(rng.choice([max(k - 1, 1), k, k + 1, 2 * k + 3, 2 * k + 3]), n - 1)
    gaps = np.zeros(n, np.int64)
    gaps[landmarks(rng, n, count)] = source.randint(1, 100, count)
    return _from_gaps(gaps)


def _rounded(rng: Random, n: int, k: int) -> Array:
    """Values as a coarse instrument gives them: a few dozen levels, some far commoner than others."""
    source = bulk_source(rng)
    levels = np.cumsum(source.randint(1, rng.choice([2, 4, 20]), k + rng.choice([3, 8, 30])))
    odds = 2.0 ** source.uniform(0, rng.choice([2, 7]), len(levels))
    return np.sort(source.choice(levels, n, p=odds / odds.sum()))


LINES: list[Callable[[Random, int, int], Array]] = [
    *6 * [_marked],
    *2 * [_rivals, _even_widths, _clumps, _densities, _few_levels, _rounded],
    *3 * [_sampled(lambda source, n: source.random_sample(n))],
    _sampled(lambda source, n: source.standard_normal(n)),
    _sampled(lambda source, n: source.standard_exponential(n) * source.choice([-1, 1])),
    _growing,
    _even,
]


def listing_order(rng: Random, ascending: Array) -> Array:
    """The order in which an instance lists its values: sorted either way, nearly sorted, or shuffled."""
    n = len(ascending)
    kind = rng.random()
    if kind < 0.12:
        return np.arange(n)
    if kind < 0.18:
        return np.arange(n)[::-1]
    order = np.arange(n) if kind < 0.28 else bulk_source(rng).permutation(n)
    widest = int(np.diff(ascending).argmax())
    deciding = rng.choice([0, n - 1, widest, widest + 1])
    here, there = int(np.flatnonzero(order == deciding)[0]), landmark(rng, n)
    order[[here, there]] = order[[there, here]]
    return order
