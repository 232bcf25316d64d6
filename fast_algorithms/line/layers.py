"""Where the splits of a sorted line may fall, in stretches.

A *run* is a cluster of consecutive values, and *split* j ends run j. It has j + q values before it, where q is its
*offset*. No run is empty, so a partition is a non-decreasing sequence of offsets, from 0 at split 0 to n - k at
split k. Between offsets a and b, run j holds the b - a + 1 values with indices a + j - 1 to b + j - 1.

A *cell* is a stretch of offsets for one split, and *layer* j is all the cells of split j.
"""

from dataclasses import dataclass

import numpy as np

from rangeclust.problems.exact.arrays import Array


@dataclass(frozen=True)
class Cells:
    """Cell i is the offsets low[i]..high[i] of split `layer[i]`. Cells ascend by layer, then by offset."""

    layer: Array
    low: Array
    high: Array

    def __len__(self) -> int:
        return len(self.layer)

    def take(self, which: Array | slice) -> "Cells":
        """The cells at these indices, or under this mask."""
        return Cells(self.layer[which], self.low[which], self.high[which])

    def firsts(self) -> Array:
        """The index of each layer's first cell, and then the number of cells."""
        return np.searchsorted(self.layer, np.arange(self.layer[-1] + 2))

    def part_counts(self, width: int) -> Array:
        """How many cells `divided` makes of each."""
        return np.asarray((self.high - self.low) // width + 1)

    def divided(self, width: int) -> "Cells":
        """Each cell cut into parts of `width` offsets. Its last part may be narrower."""
        counts = self.part_counts(width)
        wholes = self.take(np.repeat(np.arange(len(self)), counts))
        first_part = np.repeat(np.cumsum(counts) - counts, counts)
        place_in_whole = np.arange(len(wholes)) - first_part
        low = wholes.low + place_in_whole * width
        high = np.minimum(low + width - 1, wholes.high)
        return Cells(wholes.layer, low, high)

    def mirrored(self) -> "Cells":
        """The same cells as seen from the other end of the line, so in reverse order."""
        k = self.layer[-1]
        last_offset = self.high[-1]
        return Cells(k - self.layer[::-1], last_offset - self.high[::-1], last_offset - self.low[::-1])

    def path(self, parent: Array | dict[int, int]) -> "Cells":
        """One cell of each layer: the last cell, its parent, and so on back to the first."""
        backward = [len(self) - 1]
        for _ in range(self.layer[-1]):
            backward.append(parent[backward[-1]])
        return self.take(np.array(backward[::-1]))
