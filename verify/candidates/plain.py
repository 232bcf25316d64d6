"""The plain format: words and integers between white space, for `cin >>` and `scanf`. docs/candidates.md defines it."""

import math
import re
from fractions import Fraction

import numpy as np

from rangeclust.problems.exact.arrays import Array, ExactArray
from rangeclust.problems.exact.numbers import exact_text
from rangeclust.problems.normalizer import NAMED
from rangeclust.problems.problem import Problem
from rangeclust.runtime.errors import quoted
from rangeclust.verify.execution.reply import Reply, read_labels

_INFINITE_WEIGHT = "-1"
_LABEL = re.compile(r"-?[0-9]{1,18}")


def to_plain(problem: Problem) -> str:
    """The instance as text. What few programs need comes last, so the others can stop reading."""
    edges = problem.edges
    (values, weights), scale = _over_least_scale(problem.values, edges.weights)
    name = "_".join(problem.objective.split())  # one word, for a user's own too
    gamma = problem.gamma or Fraction(1)
    lines = [f"{name} {problem.n} {problem.k} {len(edges)} {problem.min_size} {_word(scale)}", " ".join(values)]
    for i, j, weight, infinite in zip(edges.tails.tolist(), edges.heads.tolist(), weights, edges.infinite.tolist()):
        lines.append(f"{i} {j} {_INFINITE_WEIGHT if infinite else weight}")
    lines.append(f"{_word(gamma.numerator)} {_word(gamma.denominator)}")
    return "\n".join([*lines, *_normalizer_lines(problem), ""])


def _normalizer_lines(problem: Problem) -> list[str]:
    if problem.normalizer is None:
        return ["none 0 1"]
    spec, largest = problem.normalizer.spec, problem.n - problem.k + 1
    if isinstance(spec, str):
        name, table = spec, ExactArray(np.array([NAMED[spec](size) for size in range(1, largest + 1)]))
    else:
        name, table = "table", spec[:largest]
    (entries,), denominator = _over_least_scale(table)
    return [f"{name} {largest} {_word(denominator)}", " ".join(entries)]


def _over_least_scale(*groups: ExactArray) -> tuple[list[list[str]], int]:
    """Each number times the least scale that makes all of them whole. So whole numbers stay as they are."""
    scale = math.lcm(*(group.integral.denominator for group in groups))
    numerators = [group.over(scale) for group in groups]
    common = math.gcd(scale, *(int(np.gcd.reduce(array)) for array in numerators if array.size))
    if common > 1:
        numerators = [array.astype(object) // common for array in numerators]
    return [_words(array) for array in numerators], scale // common


def _words(integers: Array) -> list[str]:
    return list(map(_word if integers.dtype == object else str, integers.tolist()))


def _word(integer: int) -> str:
    return str(integer) if integer.bit_length() < 1000 else exact_text(Fraction(integer))  # `str` refuses long ones


def read_plain(problem: Problem, text: str) -> Reply:
    """Read labels between white space, or the word "infeasible"."""
    words = text.split()
    if words == ["infeasible"]:
        return Reply()
    if words and all(map(_LABEL.fullmatch, words)):
        return read_labels(problem, list(map(int, words)))
    return Reply(fault="unreadable-output", detail=f'printed {quoted(text)}, not {problem.n} labels or "infeasible"')
