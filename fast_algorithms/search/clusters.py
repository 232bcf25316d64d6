"""What a node of the search knows of each cluster, and the two ways to branch."""

from typing import NamedTuple, TypeAlias

Ends: TypeAlias = tuple[int, int]  # a least and a greatest value


class Partial(NamedTuple):
    """A cluster so far. It will end with a size from `fewest` to `most`.

    It holds pieces of the total size `held`. If there are any, their values run from `low` to `high`.
    """

    fewest: int
    most: int
    held: int = 0
    low: int = 0
    high: int = 0

    @property
    def interval(self) -> Ends | None:
        return (self.low, self.high) if self.held else None

    def given(self, size: int, least: int, greatest: int) -> "Partial":
        """With one more piece."""
        if self.held:
            least, greatest = min(self.low, least), max(self.high, greatest)
        return Partial(self.fewest, self.most, self.held + size, least, greatest)


Partials: TypeAlias = tuple[Partial, ...]


def size_limits(clusters: Partials, total_size: int, free_pieces: int) -> tuple[list[int], list[int]] | None:
    """Each cluster's least and greatest size, given that they add up to the total. None if no sizes fit."""
    fewest = [max(cluster.fewest, cluster.held) for cluster in clusters]
    free_size = total_size - sum(cluster.held for cluster in clusters)
    most = [min(cluster.most, cluster.held + free_size) for cluster in clusters]
    spare, excess = total_size - sum(fewest), sum(most) - total_size
    lows = [max(low, high - excess) for low, high in zip(fewest, most)]
    highs = [min(high, low + spare) for low, high in zip(fewest, most)]
    empty = sum(not cluster.held for cluster in clusters)
    if empty > free_pieces or any(low > high for low, high in zip(lows, highs)):
        return None
    return lows, highs


def symmetric_clusters(clusters: Partials, c: int, interchangeable: bool) -> list[int]:
    """The clusters that nothing tells from cluster c, itself included: empty ones with the same limits."""
    if clusters[c].held or not interchangeable:
        return [c]
    return [d for d, cluster in enumerate(clusters) if cluster == clusters[c]]


def places(clusters: Partials, interchangeable: bool) -> list[int]:
    """Where a piece may go. Of symmetric clusters, the first stands for all."""
    return [
        c for c, cluster in enumerate(clusters) if cluster.held or not interchangeable or clusters.index(cluster) == c
    ]


def branch_on_size(clusters: Partials, c: int, size: int, interchangeable: bool) -> tuple[Partials, Partials]:
    """Either c and all clusters symmetric to it have at most this size, or one has more, and may be called c."""
    small, large = list(clusters), list(clusters)
    for d in symmetric_clusters(clusters, c, interchangeable):
        small[d] = small[d]._replace(most=min(small[d].most, size))
    large[c] = large[c]._replace(fewest=max(large[c].fewest, size + 1))
    return tuple(small), tuple(large)
