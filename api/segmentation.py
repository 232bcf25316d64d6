"""A picture as a problem, and its solution as pictures."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from rangeclust.formats.load import checked_cut_weight
from rangeclust.formats.options import notes
from rangeclust.formats.pictures.images import read_pixels
from rangeclust.formats.pictures.pixels import greys, is_grey
from rangeclust.formats.pictures.scribbles import read_scribbles
from rangeclust.methods.pinned import solve_pinned
from rangeclust.methods.solve import solve_by
from rangeclust.methods.table import takes_a_search
from rangeclust.problems.edges import Edges
from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.numbers import readable, to_count
from rangeclust.problems.objectives import as_objective
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.deadline import Deadline
from rangeclust.runtime.errors import InfeasibleError, InputError, SolverError, quoted
from rangeclust.runtime.printing import Printed

_WINDOW = 7
_TINTS = np.array([(0, 114, 178), (230, 159, 0), (0, 158, 115), (204, 121, 167), (86, 180, 233), (213, 94, 0)])


@dataclass(frozen=True, eq=False)
class Segmentation(Printed):
    """`mask` has a grey level for each cluster, and `overlay` is RGB. The solution's labels run row by row."""

    solution: Solution
    mask: Array
    overlay: Array

    def __str__(self) -> str:
        return str(self.solution)


def segment(
    image: Any,
    scribbles: Any = None,
    *,
    objective: str = "range-cut",
    k: int = 2,
    feature: str = "intensity",
    cut_weight: Any = None,
    gamma: Any = None,
    normalizer: Any = None,
    min_size: int = 1,
    time_limit: Any = None,
) -> Segmentation:
    """Cluster a picture's pixels. Pictures are files, arrays or Pillow images; the rest are the command's flags."""
    deadline = time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
    has_cut = as_objective(objective).cut
    k = to_count(k, "k")
    if not isinstance(feature, str) or feature not in ("intensity", "texture"):
        raise InputError(f"the feature is {quoted(feature)}: use intensity or texture")
    takes_scribbles = (objective, k, min_size) == ("range-cut", 2, 1)
    if scribbles is not None and not takes_scribbles:
        raise InputError("scribbles need the objective range-cut, with k=2 and no least size")
    if cut_weight is not None and not has_cut:
        raise InputError(f"{objective} ignores the cut weight")
    pixels = read_pixels(image)
    picture = greys(pixels)
    grey = picture.levels
    levels = grey if feature == "intensity" else texture(grey)
    values: Array | ExactArray = ExactArray(levels.ravel()).scaled(picture.unit)
    if picture.rounded and not has_cut and feature == "intensity" and is_grey(pixels):
        values = pixels[..., 0].ravel()  # only a flow, a luma or a texture needs whole levels
    elif picture.rounded:
        notes.warning(f"rounded the picture's floats to multiples of {readable(picture.unit)}")
    weight = checked_cut_weight(1 if cut_weight is None else cut_weight)
    edges = neighbours(levels, weight * picture.unit) if has_cut else None
    problem = Problem(objective, values, k, edges=edges, gamma=gamma, normalizer=normalizer, min_size=min_size)
    if k > 256:
        raise InputError(f"k is {k}, but a mask has room for 256 clusters")
    if takes_a_search(problem) and deadline.remaining() == math.inf:
        notes.warning("this variant is NP-hard: expect a bracket, and give a time limit")
    if scribbles is None:
        solution = solve_by(problem, "auto", deadline)
    else:
        first, second = read_scribbles(scribbles, pixels)
        solution = solve_pinned(problem, first, second, deadline)
    if solution.status == "infeasible":
        raise InfeasibleError(f"there is no partition: {solution.reason}")
    if solution.labels is None:
        raise SolverError(f"no partition was found within the {solution.reason}")
    labels, smallest = solution.labels.reshape(grey.shape), min(cluster.size for cluster in solution.clusters)
    if has_cut and k == 2:
        labels = _object_is_one(labels)
    if has_cut and scribbles is None and min_size == 1 and smallest <= max(grey.size // 1000, 1):
        advice = "Give each cluster a least size with --min-size"
        if takes_scribbles:
            advice = "Mark the object and the background with --scribbles, or give --min-size"
        notes.warning(
            f"one side is only {'one pixel' if smallest == 1 else f'{smallest} pixels'}, as that is the cheapest"
            f" to cut off. {advice}"
        )
    return Segmentation(solution, (labels * 255 // max(k - 1, 1)).astype(np.uint8), overlay(grey, labels, k))


def texture(grey: Array) -> Array:
    """The standard deviation around each pixel, in whole grey levels."""
    padded = np.pad(grey, _WINDOW // 2, mode="symmetric")
    height, width = grey.shape
    total, squares = np.zeros(grey.shape), np.zeros(grey.shape)
    for row, column in np.ndindex(_WINDOW, _WINDOW):
        # Measured from the middle pixel, since the squares of 32-bit levels would drown a small deviation.
        offset = (padded[row : row + height, column : column + width] - grey).astype(np.float64)
        total += offset
        squares += offset**2
    variance = squares / _WINDOW**2 - (total / _WINDOW**2) ** 2
    return np.asarray(np.rint(np.sqrt(variance.clip(0))), dtype=np.int64)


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


def _object_is_one(labels: Array) -> Array:
    """Of two sides, the one that holds more of the frame is the background."""
    frame = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    return 1 - labels if 2 * frame.sum() > len(frame) else labels


def overlay(grey: Array, labels: Array, k: int) -> Array:
    """The picture tinted by cluster, with a line between the sides if there are two."""
    shade = (grey - grey.min()) * 255 // max(int(np.ptp(grey)), 1)
    picture = (3 * shade[..., None] + 2 * _TINTS[labels % len(_TINTS)]) // 5
    if k == 2:
        across = (np.diff(labels, axis=0, append=labels[-1:]) | np.diff(labels, axis=1, append=labels[:, -1:])) != 0
        picture[across] = (255, 0, 0)
    return np.asarray(picture, np.uint8)
