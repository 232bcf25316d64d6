"""Telling an adjacency matrix from an edge list, where both are tables."""

from collections.abc import Sequence

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import loose_key
from rangeclust.problems.inputs.notes import notes


def same_names(across: Sequence[str], down: Sequence[str]) -> bool:
    """Whether the titles of the columns are those of the rows, in any order. R writes the title 7 as X7."""
    if len(across) != len(down) or len(down) < 2:
        return False
    return sorted(map(loose_key, as_rows_have_them(across, down))) == sorted(map(loose_key, down))


def as_rows_have_them(across: Sequence[str], down: Sequence[str]) -> list[str]:
    """The columns' titles, without what R does to a title: an X or a V before a digit, and dots for spaces."""
    mangled = {("X" if name[:1].isdigit() else "") + name.replace(" ", ".").replace("-", "."): name for name in down}
    mangled |= {f"V{name}": name for name in down if name.isdigit()}
    return [mangled.get(title, title) for title in across]


def matrix_signs(square: Array, is_zero: Array) -> int:
    """How many of two signs a square of cells shows: zeros on its diagonal, and one weight for each pair of nodes."""
    is_triangle = not np.triu(~is_zero, 1).any() or not np.tril(~is_zero, -1).any()
    is_hollow = bool(is_zero.diagonal().all())
    return is_hollow + bool((square == square.T).all() or (is_triangle and is_hollow))


def note_small_square(is_matrix: bool) -> None:
    """With two or three values, a square array or frame may be a matrix or a list of edges."""
    taken = "an adjacency matrix" if is_matrix else "a list of edges"
    notes.warning(f"read the square of numbers as {taken}: pass a scipy.sparse matrix or a list of triples to be sure")


def entries(is_zero: Array) -> tuple[Array, Array]:
    """The rows and columns of the entries that are edges.

    A matrix may fill just one triangle. Otherwise a zero facing a weight is listed too, as a second weight.
    """
    filled = ~is_zero
    if np.triu(filled, 1).any() and np.tril(filled, -1).any():
        filled |= filled.T
    rows, columns = np.nonzero(filled)
    return rows, columns
