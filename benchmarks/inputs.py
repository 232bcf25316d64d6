"""The benchmarks' inputs, as the raw arrays that a user would hold."""

import numpy as np


def normal(n):
    return np.random.default_rng(0).normal(size=n)


def grid_pairs(rows, columns, wrap=False):
    index = np.arange(rows * columns).reshape(rows, columns)
    if wrap:
        return np.tile(index.ravel(), 2), np.concatenate([np.roll(index, -1, axis).ravel() for axis in (0, 1)])
    return np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])


def camera(side=512, heaviness=1):
    """Values and edges of scikit-image's photograph: sampled for a smaller side, mirrored for a larger."""
    from skimage.data import camera

    step = max(512 // side, 1)
    grey = np.pad(camera()[::step, ::step], (0, max(side - 512, 0)), "symmetric")[:side, :side].astype(np.int64).ravel()
    tails, heads = grid_pairs(side, side)
    weights = 1 + np.rint(1000 * np.exp(-(((grey[tails] - grey[heads]) / 20) ** 2))).astype(np.int64)
    return 1000 * grey, np.column_stack([tails, heads, heaviness * weights])


def terrain(rows=87, columns=61):
    """Values and edges of a smooth height map in whole metres: a hill with a crater, on a slope. Edges weigh 1."""
    y, x = np.mgrid[-1 : 1 : rows * 1j, -1 : 1 : columns * 1j]
    hill, crater = np.exp(-2 * ((y + 0.2) ** 2 + x**2)), np.exp(-30 * ((y + 0.25) ** 2 + (x - 0.1) ** 2))
    heights = np.rint(100 + 105 * hill - 50 * crater - 4 * y).astype(np.int64).ravel()
    tails, heads = grid_pairs(rows, columns)
    return heights, np.column_stack([tails, heads, np.ones_like(tails)])


def _source():
    return np.random.default_rng(0)


# What people cluster. The headlines give the worst of these.
EVERYDAY = {
    "normal": normal,
    "uniform": lambda n: _source().random(n),
    "prices": lambda n: np.round(_source().lognormal(3, 1, n), 2),
    "even prices": lambda n: _source().integers(100_000, size=n) / 100,
    "arrival times": lambda n: 1.7e9 + np.cumsum(_source().exponential(size=n)),
    "arrivals in ms": lambda n: 1_700_000_000_000 + np.cumsum(_source().exponential(1000, n).astype(np.int64)),
}
