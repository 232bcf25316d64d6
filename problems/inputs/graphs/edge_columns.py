"""Which columns of an edge table hold the ends, and which column or attribute holds the weights."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.problems.inputs.notes import Advice, notes
from rangeclust.runtime.errors import InputError, quoted

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("tail", "head"), ("node1", "node2")]
_ENDS += [("focal", "neighbor"), ("focal", "neighbour"), ("origin", "destination"), ("source", "destination")]
_ENDS += [("u", "v"), ("i", "j"), ("row", "col")]
_WEIGHTS = ("weight", "w", "capacity", "similarity", "weights")  # the first one present counts
_NOT_WEIGHTS = ("id", "#", "edge", "edge id", "key", "index", "label", "name", "unnamed: 0")


@dataclass(frozen=True)
class EdgeColumns:
    tail: int
    head: int
    weight: int | None


def is_weight_title(title: str) -> bool:
    return plain_words(title) in _WEIGHTS


def named_ends(titles: Sequence[str]) -> list[int]:
    """The two columns with titles such as source and target, or such as from_id and to_id; else none."""
    keys = list(map(plain_words, titles))
    for first, second in _ENDS:
        if first in keys and second in keys:
            return [keys.index(first), keys.index(second)]
    for first, second in [*_ENDS, ("1", "2"), ("a", "b")]:
        partners = [re.sub(rf"\b{first}\b|(?<=[a-z])(?=[0-9]){first}$", second, key) for key in keys]
        pairs = [
            [c, keys.index(partner)] for c, partner in enumerate(partners) if partner != keys[c] and partner in keys
        ]
        # Later pairs describe the ends, as from_lat and to_lat do; weight1 and weight2 are no ends either.
        if pairs and len(keys[pairs[0][0]]) > 1 and (min(pairs[0]) < 2 or (first, second) in _ENDS):
            return pairs[0]
    return []


def edge_columns(
    titles: Sequence[str] | None,
    filled: Sequence[int],
    is_numeric: Callable[[int], bool],
    advice: Advice,
    weight: int | None = None,
    *,
    weighted: bool = True,
) -> EdgeColumns:
    """Choose among the `filled` columns. `weight` is the user's choice, and `weighted=False` their choice of none."""
    keys = [plain_words(title) for title in titles or []]

    def name(c: int) -> str:
        return quoted(titles[c].strip()) if titles and keys[c] else str(c + 1)

    is_chosen = weight is not None or not weighted
    titled = [c for title in _WEIGHTS for c, key in enumerate(keys) if key == title]
    if weight is None and titled:
        weight = titled[0]
        if weighted and len(titled) > 1 and keys.count("weight") != 1:
            notes.warning(f"took the weights from {name(weight)}, not {name(titled[1])}. To choose, {advice.weight}")
    rest = [c for c in filled if c != weight]
    for c in list(rest) if keys else []:
        holds_row_numbers = (c, keys[c]) == (0, "")  # of pandas or R
        if (keys[c] in _NOT_WEIGHTS or holds_row_numbers) and len(rest) > 2 and _may_drop(c, rest, keys, is_numeric):
            rest.remove(c)
    named = named_ends(titles or [])
    ends = named or rest[:2]
    if len(ends) < 2:
        raise InputError("an edge list needs two columns of nodes, and may have a third of weights")
    others = [c for c in rest if c not in ends]
    is_guessed = weight is None and not is_chosen
    if is_guessed:
        numeric = [c for c in others if not titles or is_numeric(c)]
        if len(numeric) > 1:
            listed = ", ".join(map(name, numeric[:30]))
            raise InputError(f"several columns may be the weights: {listed}. To choose, {advice.weight}")
        weight = numeric[0] if numeric else None
    weight = weight if weighted else None
    passed_over = not named and (others or ends != list(filled[:2]))
    if titles and (passed_over or (others and is_guessed)):
        weights = "weight 1" if weight is None else f"weights from {name(weight)}"
        notes.warning(f"read edges between the columns {name(ends[0])} and {name(ends[1])}, with {weights}")
    return EdgeColumns(ends[0], ends[1], weight)


def _may_drop(c: int, rest: list[int], keys: list[str], is_numeric: Callable[[int], bool]) -> bool:
    """Whether a column such as `id` describes the edge. In `name, neighbour, trips` it is one of the ends."""
    if named_ends(keys) or c not in rest[:2]:
        return True
    if keys[c] in ("name", "label"):
        return False
    first, second = [other for other in rest if other != c][:2]
    if keys[c] == "id" and (is_numeric(first) != is_numeric(second) or re.search(r"\bid\b|neighbo", keys[first])):
        return bool(named_ends([keys[first], keys[second]]))
    return True


def weight_attribute(names: Sequence[str], is_numeric: Callable[[str], bool], advice: Advice) -> str | None:
    """The edge attribute that holds the weights. A table's third column is one by custom, but no attribute is."""
    if "weight" in names:
        return "weight"
    numeric = [name for name in names if plain_words(name) not in _NOT_WEIGHTS and is_numeric(name)]
    chosen = [name for name in names if plain_words(name) == "weight"] or list(filter(is_weight_title, names))
    if list(map(plain_words, numeric)) == ["value"]:  # as the classic network data sets have it
        chosen = chosen or numeric
    if len(chosen) == 1:
        notes.warning(f"took the edge attribute {quoted(chosen[0])} as the weight. To choose, {advice.weight}")
        return chosen[0]
    if numeric:
        listed = ", ".join(map(quoted, sorted(numeric)[:30]))
        notes.warning(f"the edges have no weight and count 1, though they have {listed}. To choose, {advice.weight}")
    return None


def with_default(weights: list[Any], place: Callable[[int], str]) -> list[Any]:
    """An edge with the weight None counts 1."""
    absent = [e for e, weight in enumerate(weights) if weight is None]
    if absent:
        notes.warning(f"{len(absent):,} edges have no weight and count 1, first {place(absent[0])}")
    return ["1" if weight is None else weight for weight in weights]
