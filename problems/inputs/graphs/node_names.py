"""The names of nodes and rows: when two are the same, and when they are mere numbers."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rangeclust.problems.exact.arrays import Array
from rangeclust.runtime.errors import InputError, quoted

_WHOLE = re.compile(r"[0-9]+\.0*")


@dataclass(frozen=True, eq=False)
class Numbered(Sequence[str]):
    """Names that are whole numbers from 0 up. A range takes no memory, since its length may be a header's claim."""

    numbers: range | Array

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: Any) -> Any:
        return str(self.numbers[index])

    def __iter__(self) -> Iterator[str]:
        return map(str, self.numbers if isinstance(self.numbers, range) else self.numbers.tolist())


def names_of(things: Sequence[Any]) -> Sequence[str]:
    """Python objects as the names that a file would give them."""
    if all(type(thing) is int and 0 <= thing < 10**18 for thing in things):
        return Numbered(np.array(things, dtype=np.int64))
    return [_name_of(thing) for thing in things]


def _name_of(thing: object) -> str:
    if isinstance(thing, tuple):  # str() would show each part's type
        return f"({', '.join(map(_name_of, thing))})"
    return quoted(thing, 1000) if isinstance(thing, int) else str(thing)


def node_key(name: str) -> str:
    """A node's name without its padding; 7, 07 and 7.0 are one node."""
    name = name.strip()
    if not name.isascii():
        return unicodedata.normalize("NFC", name).replace("\xa0", " ")
    if name.isdigit() or ("." in name and _WHOLE.fullmatch(name)):
        return name.partition(".")[0].lstrip("0") or "0"
    return name


def loose_key(name: str) -> str:
    """The same, and also without case and spacing: NEW_YORK is New York."""
    name = node_key(name)
    return name if name.isdigit() else plain_words(name)


def plain_words(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def numbers_of(names: Sequence[str]) -> Array | None:
    """The number that each name spells, if all do."""
    if isinstance(names, Numbered):
        return np.asarray(names.numbers, dtype=np.int64)
    numbers = []
    for key in map(node_key, names):
        if not (key.isascii() and key.isdigit() and len(key) <= 18):
            return None
        numbers.append(int(key))
    return np.array(numbers, dtype=np.int64)


def numbers_after_prefix(names: Sequence[str]) -> Array | None:
    """The numbers in the names, if each holds one after the same prefix, as R07 and R12 do."""
    if (numbers := numbers_of(names)) is not None:
        return numbers
    prefix = names[0].rstrip().rstrip("0123456789")
    return numbers_of([name.removeprefix(prefix) for name in names])


def is_serial(names: Sequence[str]) -> bool:
    """Whether the names only count up from 0 or 1, and so say no more than their order. Some programs write n0."""
    numbers = numbers_of(names if isinstance(names, Numbered) else [name.removeprefix("n") for name in names])
    return numbers is not None and bool((numbers[:1] <= 1).all() and (np.diff(numbers) == 1).all())


def index_by_id(ids: Sequence[str], place: Callable[[int], str]) -> dict[str, int]:
    index: dict[str, int] = {}
    for row, name in enumerate(ids):
        if not name.strip():
            raise InputError(f"{place(row)}: the id is empty")
        if (earlier := index.setdefault(node_key(name), row)) != row:
            raise InputError(f"the id {quoted(name)} appears twice: {place(earlier)} and {place(row)}")
    return index
