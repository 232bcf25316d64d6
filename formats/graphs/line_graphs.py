"""The graph formats that are lines of words: METIS, DIMACS, Matrix Market, GAL and GWT.

SciPy's reader is not used for Matrix Market, as it rounds weights to floats and names no line.
"""

import re
from collections.abc import Iterator

from rangeclust.formats.graphs.listing import Collector, Listing
from rangeclust.problems.inputs.graphs.node_names import Numbered, node_key
from rangeclust.runtime.errors import InputError, quoted

MAX_NODES = 10_000_000

NumberedLine = tuple[int, list[str]]


def _lines(text: str, comments: str, *, blank: bool = False) -> Iterator[NumberedLine]:
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if words[0][0] not in comments if words else blank:
            yield number, words


def _count(word: str, line: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 100):
        raise InputError(f"line {line}: {quoted(word)} stands where a count belongs")
    return int(word)


def _node_count(word: str, line: int) -> int:
    if (n := _count(word, line)) > MAX_NODES:
        raise InputError(f"line {line} claims {n:,} nodes, but the limit is {MAX_NODES:,}")
    return n


def _node(word: str, n: int, line: int) -> str:
    if not (word.isascii() and word.isdigit() and len(word) < 100 and 1 <= int(word) <= n):
        raise InputError(f"line {line} names node {quoted(word)}, but the nodes are 1 to {n}")
    return word.lstrip("0")


def _counted(n: int) -> Numbered:
    return Numbered(range(1, n + 1))


def _require_count(claimed: int, found: int, what: str, line: int) -> None:
    if claimed != found:
        raise InputError(f"line {line} claims {claimed:,} {what}, but there are {found:,}")


def read_metis(text: str) -> Listing:
    """After the header, line i holds node i's size and weights, if any, and its neighbours. It may be blank."""
    lines = _lines(text, "%", blank=True)
    top, header = next((line for line in lines if line[1]), (1, []))
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{1,3}", code := [*header, "0"][2]):
        raise InputError(f"line {top} is not a METIS header: nodes, edges, and perhaps a code such as 011")
    n, m = _node_count(header[0], top), _count(header[1], top)
    has_size, has_weights, weighted = (digit == "1" for digit in code.zfill(3))
    count = (_count(header[3], top) if len(header) == 4 else 0) or 1
    own, step = has_size + count * has_weights, 1 + weighted
    found, node = Collector(), 0
    for number, words in lines:
        if (node := node + 1) > n or (not words and not own):
            if words:
                raise InputError(f"line {number} is past the {n:,} nodes that line {top} claims")
            continue
        if len(words) < own or (len(words) - own) % step:
            raise InputError(f"line {number} has {len(words)} numbers, which does not fit the header's code {code}")
        if own:
            weights = ["weight"] if count == 1 else [f"weight{i + 1}" for i in range(own - has_size)]
            found.node(str(node), dict(zip(["size"] * has_size + weights, words[:own])), number)
        for i in range(own, len(words), step):
            found.edge(str(node), _node(words[i], n, number), words[i + 1] if weighted else "1", number)
    if own:
        _require_count(n, min(node, n), "nodes", top)
    arcs = set(zip(found.tails, found.heads))
    for tail, head, number in zip(found.tails, found.heads, found.lines):
        if (head, tail) not in arcs:
            raise InputError(f"line {number}: node {tail} lists node {head}, but {head} does not list {tail}")
    loops = sum(tail == head for tail, head in zip(found.tails, found.heads))
    if 2 * m - len(found.tails) not in (loops, -loops):  # programs differ on whether a loop counts
        _require_count(m, len(found.tails) // 2, "edges", top)
    return found.listing(_counted(n))


def read_dimacs(text: str) -> Listing:
    """A `p` line, then edges as `e` or `a` lines. The `n` lines give nodes a weight."""
    lines = _lines(text, "c#%")
    top, header = next(lines, (1, []))
    if len(header) != 4 or header[0] != "p":
        raise InputError(f"line {top} is not a DIMACS header, such as 'p edge 11 20'")
    n, m, found = _node_count(header[2], top), _count(header[3], top), Collector()
    for number, (kind, *words) in lines:
        if kind in ("e", "a") and len(words) in (2, 3):
            found.edge(_node(words[0], n, number), _node(words[1], n, number), [*words, "1"][2], number)
        elif kind == "n" and len(words) == 2:
            found.node(_node(words[0], n, number), {"weight": words[1]}, number)
        else:
            raise InputError(f"line {number} is neither an edge, 'e 1 2', nor a node, 'n 1 5'")
    arcs, listed = set(zip(found.tails, found.heads)), len(found.tails)
    both_ways = sum((head, tail) in arcs for tail, head in arcs)
    # Some published files count each edge once and list it twice, or the other way round.
    if (m, both_ways) not in ((listed / 2, listed), (2 * listed, 0)):
        _require_count(m, listed, "edges", top)
    return found.listing(_counted(n))


def read_mtx(text: str) -> Listing:
    banner = text.lstrip().partition("\n")[0].lower().split()
    if len(banner) != 5 or banner[2] not in ("coordinate", "array"):
        raise InputError(
            "line 1 is not a Matrix Market banner, such as '%%MatrixMarket matrix coordinate real general'"
        )
    layout, field, symmetry = banner[2:]
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise InputError(f"a matrix that is {quoted(f'{field} {symmetry}')} has negative or complex weights")
    lines = _lines(_with_size_line(text) if layout == "coordinate" else text, "%")
    top, header = next(lines, (1, []))
    if len(header) != 2 + (layout == "coordinate"):
        raise InputError(f"line {top} does not give the matrix's size")
    if (n := _node_count(header[0], top)) != _count(header[1], top):
        raise InputError(f"line {top}: the matrix is {header[0]} by {header[1]}, but a graph's is square")
    if layout == "array":
        return _dense(list(lines), n, symmetry == "symmetric", top)
    found, width = Collector(), 2 + (field != "pattern")
    for number, words in lines:
        if len(words) != width:
            raise InputError(f"line {number} has {len(words)} numbers, but an entry has {width}")
        found.edge(_node(words[0], n, number), _node(words[1], n, number), [*words, "1"][2], number)
    _require_count(_count(header[2], top), len(found.tails), "entries", top)
    return found.listing(_counted(n))


def _with_size_line(text: str) -> str:
    """Some collections turn the size into a comment, so that the file is also an edge list. Its count proves it."""
    comments = re.match(r"(?:\s*+%.*+)*+", text)
    assert comments is not None
    above, _, last = comments[0].rpartition("\n")
    size = re.fullmatch(r"\s*%+\s*(([0-9]{1,9})\s+\2\s+([0-9]{1,12}))\s*", last)
    entries = text[comments.end() :]
    if size and int(size[3]) == sum(1 for _ in _lines(entries, "%")):
        return f"{above}\n{size[1]}{entries}"
    return text


def _dense(lines: list[NumberedLine], n: int, symmetric: bool, top: int) -> Listing:
    """Column by column. Two nodes have no edge if both of their entries are zero."""
    cells = [(word, number) for number, words in lines for word in words]
    _require_count(n * (n + 1) // 2 if symmetric else n * n, len(cells), "entries", top)
    entries = dict(zip(((i, j) for j in range(n) for i in range(j if symmetric else 0, n)), cells))
    zeros = {pair for pair, (word, _) in entries.items() if re.fullmatch(r"[+-]?(0+\.?0*|\.0+)([eE][+-]?\d+)?", word)}
    found = Collector()
    for (i, j), cell in entries.items():
        if (i, j) not in zeros or not (symmetric or (j, i) in zeros):
            found.edge(str(i + 1), str(j + 1), *cell)
    return found.listing(_counted(n))


def read_gal(text: str) -> Listing:
    """Each node has a line with its id and its count of neighbours, and then a line of them."""
    lines = _lines(text, "")
    top, header = next(lines, (1, []))
    if not header or (len(header) > 1 and header[0] != "0"):
        raise InputError(f"line {top} is not a GAL header: the number of nodes, alone or after a 0")
    n, found = _node_count(header[len(header) > 1], top), Collector()
    for number, words in lines:
        if len(words) != 2:
            raise InputError(f"line {number} should hold a node's id and its number of neighbours")
        found.node(node := node_key(words[0]), {}, number)
        if count := _count(words[1], number):
            below, neighbours = next(lines, (number, []))
            _require_count(count, len(neighbours), "neighbours", number)
            for neighbour in neighbours:
                found.edge(node, node_key(neighbour), "1", below)
    _require_count(n, len(found.nodes), "nodes", top)
    return found.listing()


def read_gwt(text: str) -> Listing:
    """GAL's header, and then a line for each pair of neighbours, with its weight. An island is not listed."""
    lines = _lines(text, "")
    top, header = next(lines, (1, []))
    if not header or (len(header) > 1 and header[0] != "0"):
        raise InputError(f"line {top} is not a GWT header: the number of nodes, alone or after a 0")
    n, found = _node_count(header[len(header) > 1], top), Collector()
    for number, words in lines:
        if len(words) != 3:
            raise InputError(f"line {number} should hold two nodes and a weight")
        found.edge(words[0], words[1], words[2], number)
    return Listing(found.tails, found.heads, found.weights, lambda e: f"line {found.lines[e]}", node_count=n)
