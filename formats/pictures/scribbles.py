"""Telling two colours of strokes from the ground that they were drawn on."""

from typing import Any

import numpy as np

from rangeclust.formats.options import notes
from rangeclust.formats.pictures.images import about_picture, read_pixels
from rangeclust.formats.pictures.pixels import is_grey
from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError

_MARKERS = range(16)  # nobody draws in greys this dark, so they number the sides


def read_scribbles(source: Any, picture: Array) -> list[Array]:
    """The pixels of each of two markers, or of two colours on a clear or plain ground or on a copy of the picture."""
    marks = read_pixels(source, "the scribbles")
    with about_picture(source, "the scribbles"):
        if marks.shape != picture.shape:
            sizes = (f"{array.shape[1]} by {array.shape[0]}" for array in (marks, picture))
            raise InputError("it is {} pixels, but the image is {}".format(*sizes))
        if _are_markers(marks):
            return _marked(marks[..., 0].ravel())
        colours = _numbered(marks)
        return _strokes(colours, _unmarked(colours, marks, picture))


def _are_markers(marks: Array) -> bool:
    grey, opacity = marks[..., 0], marks[..., 3]
    return is_grey(marks) and bool(opacity.all() and grey.min() == 0 and np.isin(grey, _MARKERS).all())


def _marked(markers: Array) -> list[Array]:
    """0 is unmarked, however rare it is."""
    kinds, counts = np.unique(markers[markers != 0], return_counts=True)
    if len(kinds) != 2:
        raise InputError(f"markers need exactly two values besides 0, which is unmarked, but it has {len(kinds)}")
    return [np.flatnonzero(markers == kind) for kind in kinds[np.argsort(-counts, kind="stable")]]


def _numbered(marks: Array) -> Array:
    """One number for each colour, whatever the type and depth of the channels."""
    numbers = np.zeros(marks.shape[0] * marks.shape[1], np.int64)
    for channel in range(3):
        shades, ranks = np.unique(marks[..., channel].ravel(), return_inverse=True)
        numbers = np.unique(numbers * len(shades) + ranks, return_inverse=True)[1]
    return numbers


def _unmarked(colours: Array, marks: Array, picture: Array) -> Array:
    if (clear := marks[..., 3].ravel() == 0).any():
        return np.asarray(clear)
    counts = np.bincount(colours)
    plain = np.asarray(colours == counts.argmax())
    if len(counts) == 3:
        _check_ground(plain, marks[..., :3].reshape(-1, 3))
        return plain
    copied = np.ravel((marks[..., :3] == picture[..., :3]).all(axis=2))
    return copied if copied.sum() > plain.sum() else plain


def _check_ground(plain: Array, shades: Array) -> None:
    """Of three colours, the commonest may be a broad stroke, if another looks more like a ground."""
    ground = shades[plain.argmax()]
    black = (shades == 0).all(axis=1)
    grey = (shades == shades[:, :1]).all(axis=1)
    likeliest = black if black.any() else grey
    if not likeliest.any() or likeliest[plain].all():
        return
    colour = ", ".join(f"{shade:g}" for shade in ground)
    if 4 * plain.sum() < 3 * len(plain):
        raise InputError(
            f"the commonest of its three colours ({colour}) may be the ground or a stroke:"
            " draw on a clear ground, or give the markers 1 and 2, with 0 for unmarked"
        )
    notes.warning(f"took the commonest colour of the scribbles ({colour}) as unmarked")


def _strokes(colours: Array, unmarked: Array) -> list[Array]:
    kinds, counts = np.unique(colours[~unmarked], return_counts=True)
    order = np.argsort(-counts, kind="stable")
    if len(order) < 2 or (len(order) > 2 and 4 * counts[order[2]] > counts[order[1]]):
        raise InputError(
            f"scribbles need strokes of exactly two colours, but it has {len(order):,}:"
            " draw them with a hard brush on a clear or plain ground, and save them as PNG"
        )
    if len(order) > 2:
        notes.warning(f"left {counts[order[2:]].sum():,} scribbled pixels of rare colours unpinned")
    return [np.flatnonzero((colours == kinds[i]) & ~unmarked) for i in order[:2]]
