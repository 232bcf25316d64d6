"""A picture as a problem, and its solution as pictures."""

from fractions import Fraction

import numpy as np

from rangeclust.problems.edges import Edges
from rangeclust.problems.exact_array import Array, ExactArray

_WINDOW = 7
_TINTS = np.array([(0, 114, 178), (230, 159, 0), (0, 158, 115), (204, 121, 167), (86, 180, 233), (213, 94, 0)])


def texture(grey: Array) -> Array:
    """The standard deviation around each pixel, in whole grey levels."""
    from scipy.ndimage import uniform_filter

    mean, square = (uniform_filter(grey.astype(np.float64) ** power, _WINDOW) for power in (1, 2))
    return np.asarray(np.rint(np.sqrt((square - mean**2).clip(0))), dtype=np.int64)


def neighbours(values: Array, cut_weight: Fraction) -> Edges:
    """Each pixel's edges to the right and below. With values from 0 to 255, two equal pixels weigh about 1.

    Other spans are scaled to that, so a picture's depth and contrast do not change its cut.
    """
    index, flat = np.arange(values.size).reshape(values.shape), values.ravel()
    tails, heads = np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])
    span = int(np.ptp(flat)) or 255
    similarity = 1 + np.rint(1000 * np.exp(-(((flat[tails] - flat[heads]) * 255 / (20 * span)) ** 2)))
    weights = ExactArray(similarity.astype(np.int64)).scaled(cut_weight * Fraction(span, 255_000))
    return Edges(tails, heads, weights, np.zeros(len(tails), np.bool_))


def object_is_one(labels: Array) -> Array:
    """Of two sides, the one that holds more of the frame is the background."""
    frame = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    return 1 - labels if 2 * frame.sum() > len(frame) else labels


def mask(labels: Array, k: int) -> Array:
    return np.asarray(labels * 255 // max(k - 1, 1))


def overlay(grey: Array, labels: Array, k: int) -> Array:
    """The picture tinted by cluster, with a line between the sides if there are two."""
    shade = (grey - grey.min()) * 255 // max(int(np.ptp(grey)), 1)
    picture = (3 * shade[..., None] + 2 * _TINTS[labels % len(_TINTS)]) // 5
    if k == 2:
        across = (np.diff(labels, axis=0, append=labels[-1:]) | np.diff(labels, axis=1, append=labels[:, -1:])) != 0
        picture[across] = (255, 0, 0)
    return np.asarray(picture)
