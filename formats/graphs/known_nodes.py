"""What the values say about a graph's nodes, before the graph is read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rangeclust.formats.tables.cells import is_number
from rangeclust.problems.inputs.graphs.node_names import loose_key, numbers_of
from rangeclust.problems.inputs.graphs.row_ids import IdColumn

_MAX_NAME_WORDS = 5


@dataclass(frozen=True)
class Known:
    """How many nodes there can be, and the columns that may name them."""

    n: int
    columns: Sequence[IdColumn]

    def is_name(self, cell: str) -> bool:
        return bool(cell.strip()) and any(loose_key(cell) in column.keys for column in self.columns)

    def may_be_node(self, cell: str) -> bool:
        return is_number(cell) or self.is_name(cell)

    def is_node(self, cell: str) -> bool:
        """Whether it is a name, or a number that can be a position."""
        number = numbers_of([cell])
        return self.is_name(cell) or (number is not None and number[0] <= self.n)

    def begins_an_edge(self, text: str) -> bool:
        """Whether a text starts with two nodes, whatever parts them."""
        words = re.split(r"[\s,;:|]+", text.strip(), maxsplit=2 * _MAX_NAME_WORDS)
        lengths = range(1, _MAX_NAME_WORDS + 1)
        return any(
            self.is_node(" ".join(words[:i])) and self.is_node(" ".join(words[i : i + j]))
            for i in lengths
            for j in lengths
        )
