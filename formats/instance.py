"""Instances and solutions as JSON."""

import difflib
import json
import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.problems.exact.arrays import ExactArray
from rangeclust.problems.exact.numbers import exact_text, parse, to_float
from rangeclust.problems.problem import Problem
from rangeclust.problems.solution import Solution
from rangeclust.runtime.errors import InputError, quoted

FORMAT = 1
# Format 2 adds "min_size", users' own objectives, and a saved failure's "earlier_calls". Format 3 adds its "solutions".
_READABLE = (1, 2, 3)
_KEYS = ("objective", "k", "values", "edges", "gamma", "normalizer")


def parse_json(text: str) -> Any:
    """JSON whose non-integer numbers stay text, so that none passes through a float."""
    options: dict[str, Any] = {"parse_float": str, "parse_constant": str, "object_pairs_hook": _no_repeats}
    try:
        try:
            return json.loads(text, **options)
        except (json.JSONDecodeError, InputError):
            raise
        except ValueError:  # an integer longer than Python converts
            return json.loads(text, parse_int=lambda digits: int(parse(digits, "a number")), **options)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} appears twice")
        found[key] = value
    return found


def instance_arguments(document: Any) -> dict[str, Any]:
    """The arguments of `Problem` that an instance gives. Other keys are ignored, unless they look like typos."""
    if isinstance(document, list):
        document = {"values": document}
    if not isinstance(document, dict):
        raise InputError('an instance is a JSON object with "values"')
    if (version := _whole(document.get("format", FORMAT))) not in _READABLE or version is True:
        raise InputError(f"it has format {quoted(version)}, but this release reads formats 1 to 3")
    if version == 1 and "earlier_calls" in document:
        raise InputError('"earlier_calls" needs "format": 2')
    if version == 1 and "format" in document and document.get("min_size") not in (None, 1):
        raise InputError('"min_size" needs "format": 2')
    for key in document.keys() - {*_KEYS, "format", "min_size"}:
        if re.fullmatch(r"min(imum)?[ _-]?(cluster[ _-]?)?size", key, re.IGNORECASE):
            raise InputError(f"unknown key {quoted(key)}: did you mean 'min_size'?")
        for meant in difflib.get_close_matches(key.lower()[:40], _KEYS, 1, 0.8):
            if meant not in document:
                raise InputError(f"unknown key {quoted(key)}: did you mean {quoted(meant)}?")
    if not isinstance(document.get("values"), list):
        raise InputError('an instance needs "values", a list of numbers')
    arguments = {"objective": "range-sum"} | {key: document[key] for key in _KEYS if document.get(key) is not None}
    if isinstance(edges := arguments.get("edges"), list):
        arguments["edges"] = [_edge(edge) if type(edge) is list else edge for edge in edges]
    if document.get("min_size") is not None:
        arguments["min_size"] = _whole(document["min_size"])
    return arguments | ({"k": _whole(arguments["k"])} if "k" in arguments else {})


def _edge(edge: list[Any]) -> list[Any]:
    if dict in map(type, edge):  # `Problem` would take it for a NetworkX edge's attributes
        raise InputError(f"the edge {quoted(edge)} holds an object, but an edge is [i, j, weight]")
    return [*map(_whole, edge[:2]), *edge[2:]]


def _whole(item: Any) -> Any:
    """A count or an index that a program wrote as 2.0 or "2"."""
    return int(match[1]) if type(item) is str and (match := re.fullmatch(r"([0-9]{1,18})(\.0*)?", item)) else item


def json_number(number: Fraction | float) -> int | str:
    """An integer as itself; anything else as text, such as "2.5", "1/3" or "inf"."""
    if isinstance(number, float):
        return exact_text(number)
    return _json_ratio(number.numerator, number.denominator)


def json_numbers(numbers: ExactArray) -> list[int | str]:
    whole = numbers.integral
    if whole.denominator == 1 and whole.data.dtype.kind == "i":
        return list(whole.data.tolist())
    return [_json_ratio(top, whole.denominator) for top in whole.data.tolist()]


def _json_ratio(top: int, bottom: int) -> int | str:
    """`json_number` of top/bottom. Making a Fraction of each of a million values would take most of the time."""
    common = math.gcd(top, bottom)
    top, bottom = top // common, bottom // common
    if top.bit_length() > 10_000 or bottom.bit_length() > 10_000:
        return exact_text(Fraction(top, bottom))
    if bottom == 1:
        return top
    for places in (30, 120):  # the second is for tiny floats, which any language can read as decimals
        if 10**places % bottom == 0:
            return f"{Decimal(f'{top * (10**places // bottom)}e-{places}'):f}".rstrip("0")
    return f"{top}/{bottom}"


def to_instance(problem: Problem) -> dict[str, Any]:
    document: dict[str, Any] = {"format": FORMAT, "objective": problem.objective, "k": problem.k}
    if problem.min_size > 1 or problem.definition.is_own:
        document["format"] = 2
    if problem.min_size > 1:
        document["min_size"] = problem.min_size
    if problem.gamma is not None:
        document["gamma"] = json_number(problem.gamma)
    if problem.normalizer is not None:
        spec = problem.normalizer.spec
        document["normalizer"] = spec if isinstance(spec, str) else json_numbers(spec)
    document["values"] = json_numbers(problem.values)
    if problem.definition.cut:
        edges = problem.edges
        rows = zip(edges.tails.tolist(), edges.heads.tolist(), json_numbers(edges.weights), edges.infinite.tolist())
        document["edges"] = [[i, j, "inf" if infinite else weight] for i, j, weight, infinite in rows]
    return document


def write_instance(problem: Problem, path: FilePath) -> None:
    """Save a problem as an instance file."""
    write_atomically(path, json.dumps(to_instance(problem)) + "\n")


def solution_document(solution: Solution) -> dict[str, Any]:
    value = solution.value
    rounded = math.inf if value is None else to_float(value)
    return {
        "format": FORMAT,
        "status": solution.status,
        "value": None if value is None else exact_text(value),
        "value_float": rounded if math.isfinite(rounded) else None,
        "lower_bound": exact_text(solution.lower_bound),
        "labels": None if solution.labels is None else solution.labels.tolist(),
        "method": solution.method,
        "reason": solution.reason,
        "caveat": solution.caveat,
        "ranges": None if solution.ranges is None else exact_text(solution.ranges),
        "cut": None if solution.cut is None else exact_text(solution.cut),
        "stats": {name: exact_text(x) if isinstance(x, Fraction) else x for name, x in solution.stats.items()},
        "clusters": [
            {"size": c.size, "least": exact_text(c.least), "greatest": exact_text(c.greatest)}
            for c in solution.clusters
        ],
    }
