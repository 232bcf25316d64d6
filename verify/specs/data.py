"""A spec's instance is any Python data. As JSON, what JSON lacks becomes an object with one key, such as "$tuple"."""

import dataclasses
import json
import math
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import cloudpickle
import numpy as np

from rangeclust.problems.exact.numbers import exact_text, parse
from rangeclust.runtime.errors import InputError, quoted

_COLLECTIONS: dict[str, type] = {"$tuple": tuple, "$set": set, "$frozenset": frozenset}
_READERS: dict[str, Callable[[Any], Any]] = {
    **{tag: lambda items, kind=kind: kind(from_json(items)) for tag, kind in _COLLECTIONS.items()},
    "$dict": lambda pairs: dict(from_json(pairs)),
    "$int": lambda text: int(parse(text, "a number")),
    "$float": float,
    "$fraction": lambda text: parse(text, "a fraction"),
    "$decimal": Decimal,
    "$bytes": bytes.fromhex,
    "$range": lambda ends: range(*ends),
    "$array": lambda parts: np.array(from_json(parts[2]), _plain_dtype(parts[0])).reshape(parts[1]),
}
_DEEPEST = 8


class NotPlain(Exception):
    """The data holds an object that only running code could make again."""


def to_json(data: Any) -> Any:
    """Raises `NotPlain`. A subclass is not its base: a named tuple would come back without its names."""
    kind = type(data)
    if data is None or kind in (bool, str):
        return data
    if kind is int:
        return data if data.bit_length() < 1000 else {"$int": exact_text(Fraction(data))}
    if kind is float:
        return data if math.isfinite(data) else {"$float": str(data)}
    if kind is list:
        return list(map(to_json, data))
    if kind is tuple:
        return {"$tuple": to_json(list(data))}
    if kind in (set, frozenset):
        return {f"${kind.__name__}": sorted(map(to_json, data), key=json.dumps)}
    if kind is dict and all(type(key) is str and not key.startswith("$") for key in data):
        return {key: to_json(value) for key, value in data.items()}
    if kind is dict:
        return {"$dict": [[to_json(key), to_json(value)] for key, value in data.items()]}
    if kind is Fraction:
        return {"$fraction": exact_text(data)}
    if kind is Decimal:
        return {"$decimal": str(data)}
    if kind is bytes:
        return {"$bytes": data.hex()}
    if kind is range:
        return {"$range": [data.start, data.stop, data.step]}
    if kind is np.ndarray and data.dtype.kind in "biuf":
        return {"$array": [data.dtype.name, list(data.shape), to_json(data.ravel().tolist())]}
    raise NotPlain


def from_json(document: Any) -> Any:
    if isinstance(document, list):
        return list(map(from_json, document))
    if not isinstance(document, dict):
        return document
    if len(document) != 1 or (tag := next(iter(document))) not in _READERS:
        return {key: from_json(value) for key, value in document.items()}
    try:
        return _READERS[tag](document[tag])
    except (TypeError, ValueError, ArithmeticError, LookupError, AttributeError):
        raise InputError(f"{quoted(document[tag])} is no valid {tag}") from None


def _plain_dtype(name: str) -> Any:
    if np.dtype(name).kind not in "biuf":
        raise ValueError(name)
    return np.dtype(name)


def plain_text(data: Any) -> str | None:
    """The data as JSON, if it is plain."""
    with suppress(NotPlain, RecursionError):
        return json.dumps(to_json(data))
    return None


def fingerprint(data: Any) -> str:
    """A text that no other data has. Equal data mostly share it, and plain data always do."""
    if (text := plain_text(data)) is not None:
        return text
    with suppress(Exception):  # an object's own pickling may raise anything
        return bytes(cloudpickle.dumps(data)).hex()
    return uuid.uuid4().hex


def magnitude(data: Any) -> Fraction:
    """The greatest number that is found in the data, by size. One past 2⁵³ is taken to stand for "no limit"."""
    return max((number for number in _numbers(data, _DEEPEST) if number < 2**53), default=Fraction(0))


def _numbers(data: Any, depth: int) -> Iterator[Fraction]:
    if isinstance(data, np.ndarray | np.generic):
        data = data.tolist()
    if isinstance(data, Real | Decimal):
        with suppress(ValueError, OverflowError, TypeError):
            yield abs(Fraction(data))  # type: ignore[arg-type]
        return
    if isinstance(data, Mapping):
        parts = list(data.values())
    elif isinstance(data, list | tuple | set | frozenset):
        parts = list(data)
    elif dataclasses.is_dataclass(data):
        parts = [getattr(data, field.name) for field in dataclasses.fields(data)]
    else:
        parts = list(getattr(data, "__dict__", {}).values())
    for part in parts if depth else ():
        yield from _numbers(part, depth - 1)
