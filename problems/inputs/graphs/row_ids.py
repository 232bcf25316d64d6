"""The columns beside the values that may hold the names of nodes, and finding a name in one."""

import difflib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import (
    index_by_id,
    is_serial,
    loose_key,
    node_key,
    numbers_after_prefix,
    numbers_of,
)
from rangeclust.problems.inputs.notes import notes
from rangeclust.runtime.errors import InputError, quoted

_MAX_COMPARED = 20_000  # looking for a misspelling takes time for each id


class UnmatchedNode(InputError):
    """A node with no value. A caller who knows the file may add a remedy."""


class Role(Enum):
    """What a column's title and place say about it."""

    IDS = auto()
    ROW_NUMBERS = auto()  # as pandas and R keep them: from before a sort or a filter, which the graph may be too
    UNKNOWN = auto()


@dataclass(frozen=True, eq=False)
class IdColumn:
    """`title` is for messages, such as "column 'state'". `place(r)` says where row r stands."""

    title: str
    cells: Sequence[str]
    role: Role
    place: Callable[[int], str]

    @cached_property
    def keys(self) -> set[str]:
        return set(map(loose_key, self.cells))

    @cached_property
    def is_distinct(self) -> bool:
        return len(self.keys) == len(self.cells)

    @cached_property
    def has_names(self) -> bool:
        """Whether it tells the rows apart, by ids or words that do more than count them."""
        may_name = self.role is Role.IDS or (self.role is Role.UNKNOWN and numbers_of(self.cells) is None)
        return may_name and self.is_distinct and not is_serial(self.cells)

    @cached_property
    def numbers(self) -> Array | None:
        return numbers_after_prefix(self.cells)

    def rows_of(self, names: Sequence[str], place: Callable[[int], str], advice: str) -> Array:
        """The row of each name. Case and spacing may differ where that leaves one row. `place(i)` starts an error."""
        exact = index_by_id(self.cells, self.place)
        rows = np.array([exact.get(node_key(name), -1) for name in names], dtype=np.int64)
        inexact = np.flatnonzero(rows < 0).tolist()
        alike: dict[str, list[int]] = {}
        for row, cell in enumerate(self.cells if inexact else []):
            alike.setdefault(loose_key(cell), []).append(row)
        for i in inexact:
            found = alike.get(loose_key(names[i]), [])
            if len(found) != 1:
                meant = [self.cells[row] for row in found] or _resembling(names[i], self.cells)
                hint = f"Did you mean {' or '.join(map(quoted, meant[:3]))}?" if meant else f"Add it, or {advice}"
                raise UnmatchedNode(
                    f"{place(i)}node {quoted(names[i])} has no value: it is not in {self.title}. {hint}"
                )
            rows[i] = found[0]
        if inexact:
            name, cell = names[inexact[0]], self.cells[rows[inexact[0]]]
            notes.warning(f"matched nodes whatever their case and spacing, first {quoted(name)} to {quoted(cell)}")
        return rows


def _resembling(name: str, ids: Collection[str]) -> list[str]:
    """The id that a name may be a misspelling of, if there is one. Numbers that look alike are unrelated."""
    if len(ids) > _MAX_COMPARED or len(name) > 100 or loose_key(name).isdigit():
        return []
    by_key = {loose_key(cell): cell for cell in ids if len(cell) <= 100}
    return [by_key[key] for key in difflib.get_close_matches(loose_key(name), by_key, 1, 0.75)]
