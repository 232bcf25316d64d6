"""The kernel of the branch and bound: a depth-first search that gives one piece after another a cluster.

Clusters open in order, so each partition is met once. Costs are doubled, since every cut edge is shared by two
clusters. The kernel never divides, so it runs on floats and on Python ints alike. docs/algorithms.md proves the
bounds.
"""

from typing import Any, NamedTuple, TypeAlias

from rangeclust.fast_algorithms.kernels import helper

Indexable: TypeAlias = Any  # an array when compiled, and nested lists, which are quicker, when interpreted

PAUSED, LEAF, DONE = range(3)


class SearchInput(NamedTuple):
    """Pieces in order of least value, with their arcs as in `Adjacency`."""

    k: int
    by_size: bool  # whether `rate`, the price of one unit of range, depends on a cluster's size
    never: Any  # above any cutoff
    rate: Indexable
    sizes: Indexable
    least: Indexable  # places in `levels`
    greatest: Indexable
    levels: Indexable
    splits: Indexable  # each gap between levels, or 0 where a piece spans it
    first: Indexable
    heads: Indexable
    weights: Indexable
    reverse: Indexable


class Tree(NamedTuple):
    """The path from the root, by depth; then the current clusters; then scratch space."""

    depth: Indexable
    piece: Indexable
    choices: Indexable  # the clusters left to try, the next one last
    untried: Indexable
    floor: Indexable  # a lower bound on the subtree
    residual: Indexable  # by cluster, what each arc has left after a maximum flow from it to the other clusters
    flow: Indexable
    labels: Indexable  # -1 while free
    size: Indexable
    low: Indexable
    high: Indexable
    free: Indexable
    queue: Indexable
    via: Indexable
    ordered: Indexable
    window: Indexable
    price: Indexable
    cheapest: Indexable


def search(g: SearchInput, t: Tree, cutoff: Any, steps: int) -> tuple[int, int]:
    """Go on until `labels` is a partition that may cost `cutoff` or less. Return the steps taken, and why no more."""
    for step in range(1, steps + 1):
        depth = t.depth[0]
        if t.untried[depth] == 0 or t.floor[depth] > cutoff:
            t.labels[t.piece[depth]] = -1
            t.depth[0] -= 1
            if depth == 0:
                return step, DONE
            continue
        t.untried[depth] -= 1
        t.labels[t.piece[depth]] = t.choices[depth][t.untried[depth]]
        opened, free = _survey(g, t)
        if free < g.k - opened:
            continue
        bound = _bound(g, t, depth + 1, opened, free, cutoff)
        if bound <= cutoff:
            if free == 0:
                return step, LEAF
            t.depth[0], t.floor[depth + 1] = depth + 1, max(bound, t.floor[depth])
            _branch(g, t, depth + 1, opened, free)
    return steps, PAUSED


@helper
def _survey(g: SearchInput, t: Tree) -> tuple[int, int]:
    """Describe the clusters and list the free pieces. Return how many there are of each."""
    for c in range(g.k):
        t.size[c], t.low[c], t.high[c] = 0, len(g.levels) - 1, 0
    opened = free = 0
    for v in range(len(t.labels)):
        c = t.labels[v]
        if c < 0:
            t.free[free] = v
            free += 1
        else:
            t.size[c] += g.sizes[v]
            t.low[c], t.high[c] = min(t.low[c], g.least[v]), max(t.high[c], g.greatest[v])
            opened = max(opened, c + 1)
    return opened, free


@helper
def _bound(g: SearchInput, t: Tree, depth: int, opened: int, free: int, cutoff: Any) -> Any:
    """Price each cluster by how many free values it takes, then share those out in the cheapest way."""
    base = 0 if g.by_size else 2 * g.rate[1] * _covered(g, t, opened)
    if base > cutoff:
        return base
    values, unopened = 0, g.k - opened
    for i in range(free):
        values += g.sizes[t.free[i]]
    price, cheapest = t.price, t.cheapest
    for c in range(g.k):
        fewest = 0 if c < opened else 1
        most = values - unopened + fewest
        if c <= opened:  # the unopened clusters are all alike
            for taken in range(values + 1):
                price[taken] = 0 if fewest <= taken <= most else g.never
            if g.k > 2 or c == 0:  # of two clusters, the first pays for both
                _price_edges(g, t, depth, c, free, most)
            if g.by_size:
                _price_range(g, t, c, free, most)
        for total in range(values, values - 1 if c == g.k - 1 else -1, -1):
            best = price[total] if c == 0 else g.never
            for taken in range(total + 1 if c else 0):
                best = min(best, cheapest[total - taken] + price[taken])
            cheapest[total] = best
    return base + cheapest[values]


@helper
def _covered(g: SearchInput, t: Tree, opened: int) -> Any:
    """The least sum of ranges. One gap may stay open between two blocks of clusters, and one for each new cluster."""
    total, widest, spare = 0, 0, 0
    for c in range(opened):
        total += g.levels[t.high[c]] - g.levels[t.low[c]]
    for j in range(len(g.levels)):
        touched = spanned = False
        for c in range(opened):
            touched |= t.low[c] <= j <= t.high[c]
            spanned |= t.low[c] <= j < t.high[c]
        if touched:
            total, widest = total - widest, 0
        if not spanned and j + 1 < len(g.levels):
            total += g.levels[j + 1] - g.levels[j]
            spare = _insert(t.ordered, spare, g.k - opened, -min(widest, g.splits[j]))
            widest = max(widest, g.splits[j])
    spare = _insert(t.ordered, spare, g.k - opened, -widest)  # the first level is in a cluster; the last may not be
    for i in range(spare):
        total += t.ordered[i]
    return total


@helper
def _insert(ordered: Indexable, count: int, room: int, number: Any) -> int:
    """Keep the `room` least numbers in order, and return their count."""
    place = count
    while place and ordered[place - 1] > number:
        ordered[place] = ordered[place - 1]
        place -= 1
    ordered[place] = number
    return min(count + 1, room)


@helper
def _price_edges(g: SearchInput, t: Tree, depth: int, c: int, free: int, most: int) -> None:
    """What leaves a cluster is the flow, plus what is left on the arcs out of it. Count those with a labelled end."""
    residual = g.weights
    paid = 0
    if t.size[c]:
        residual = t.residual[depth][c]
        is_new = t.labels[t.piece[depth - 1]] == c and t.size[c] == g.sizes[t.piece[depth - 1]]
        before = g.weights if is_new else t.residual[depth - 1][c]
        for a in range(len(residual)):
            residual[a] = before[a]
        paid = t.flow[depth][c] = (0 if is_new else t.flow[depth - 1][c]) + _augment(g, t, residual, c)
    smallest, largest, gains, ordered = most + 1, 1, 0, t.ordered
    for i in range(free):
        v, joining = t.free[i], 0
        smallest, largest = min(smallest, g.sizes[v]), max(largest, g.sizes[v])
        for a in range(g.first[v], g.first[v + 1]):
            label = t.labels[g.heads[a]]
            if label == c:
                paid += residual[g.reverse[a]]
                joining -= residual[g.reverse[a]]
            elif label >= 0:
                joining += residual[a]
        _insert(ordered, i, free, joining)
        gains += joining < 0
    count = 0
    for taken in range(most + 1):
        fewest_pieces, most_pieces = -(-taken // largest), min(taken // smallest, free)
        if fewest_pieces > most_pieces:
            t.price[taken] = g.never
            continue
        while count < max(fewest_pieces, min(gains, most_pieces)):
            paid += ordered[count]
            count += 1
        t.price[taken] += paid if g.k > 2 else 2 * paid


@helper
def _augment(g: SearchInput, t: Tree, residual: Indexable, c: int) -> Any:
    """Push all that still fits from cluster c to the other clusters, and return how much that was."""
    labels, via, queue, first, heads, reverse = t.labels, t.via, t.queue, g.first, g.heads, g.reverse
    pushed, found = 0, True
    while found:
        found, start, end = False, 0, 0
        for v in range(len(labels)):
            via[v] = -1
            if labels[v] == c:
                queue[end] = v
                end += 1
        while start < end:
            v = queue[start]
            start += 1
            for a in range(first[v], first[v + 1]):
                w = heads[a]
                if residual[a] == 0 or labels[w] == c or via[w] >= 0:
                    continue
                if labels[w] < 0:
                    via[w], queue[end] = a, w
                    end += 1
                    continue
                found, amount, arc = True, residual[a], via[v]
                while arc >= 0:
                    amount, arc = min(amount, residual[arc]), via[heads[reverse[arc]]]
                pushed, arc = pushed + amount, a
                while arc >= 0:
                    residual[arc] -= amount
                    residual[reverse[arc]] += amount
                    arc = via[heads[reverse[arc]]]
    return pushed


@helper
def _price_range(g: SearchInput, t: Tree, c: int, free: int, most: int) -> None:
    """To take some values, a cluster must stretch over a window that holds as many."""
    window, levels, narrowest = t.window, g.levels, g.levels[-1]
    for taken in range(most + 1):
        window[taken] = levels[-1]
    for i in range(free):
        v, held = t.free[i], 0
        narrowest = min(narrowest, levels[g.greatest[v]] - levels[g.least[v]])
        start = levels[min(t.low[c], g.least[v])]
        for j in range(i, free):
            held = min(held + g.sizes[t.free[j]], most)
            window[held] = min(window[held], levels[max(t.high[c], g.least[t.free[j]])] - start)
    least = levels[-1]
    for taken in range(most, 0, -1):
        least = min(least, window[taken])
        t.price[taken] += 2 * g.rate[t.size[c] + taken] * max(least, narrowest)
    if t.size[c]:
        t.price[0] += 2 * g.rate[t.size[c]] * (levels[t.high[c]] - levels[t.low[c]])


@helper
def _branch(g: SearchInput, t: Tree, depth: int, opened: int, free: int) -> None:
    """Take the piece that is dearest to place, and try its cheapest cluster first."""
    count, dearest, cost = min(opened + 1, g.k), -1, t.ordered
    for i in range(free):
        v = t.free[i]
        degree = _placing(g, t, v, count)
        best, total = cost[0], 0
        for c in range(opened):
            best, total = min(best, cost[c]), total + cost[c]
        score = 2 * opened * (best + degree) + total
        if score > dearest:
            dearest, t.piece[depth] = score, v
    _placing(g, t, t.piece[depth], count)
    choices = t.choices[depth]
    for c in range(count):
        place = c
        while place and cost[choices[place - 1]] <= cost[c]:
            choices[place] = choices[place - 1]
            place -= 1
        choices[place] = c
    t.untried[depth] = count


@helper
def _placing(g: SearchInput, t: Tree, v: int, count: int) -> Any:
    """Put a guess at what each cluster would charge piece v in `ordered`, and return the piece's degree."""
    cost, degree, linked = t.ordered, 0, 0
    for c in range(count):
        stretch = g.levels[max(t.high[c], g.greatest[v])] - g.levels[min(t.low[c], g.least[v])]
        if t.size[c]:
            stretch -= g.levels[t.high[c]] - g.levels[t.low[c]]
        cost[c] = stretch * g.rate[max(t.size[c], len(g.rate) // g.k, 1)]
    for a in range(g.first[v], g.first[v + 1]):
        degree += g.weights[a]
        if t.labels[g.heads[a]] >= 0:
            linked += g.weights[a]
            cost[t.labels[g.heads[a]]] -= g.weights[a]
    for c in range(count):
        cost[c] += linked
    return degree
