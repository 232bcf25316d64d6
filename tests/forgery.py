"""Ways to forge a certificate."""

import copy
import math
from fractions import Fraction

from hypothesis import strategies as st

import rangeclust as rc
from rangeclust.problems.solution import Claim, settle
from rangeclust.runtime.deadline import Deadline
from rangeclust.verify.certificates import writing
from support import labelings, optimum


def pretending(problem, labels):
    """A solution that calls these labels optimal."""
    return settle(problem, Claim(labels, rc.evaluate(problem, labels)), "planted")


def best_forgery(problem, labels):
    """What the writer makes of labels that it is told are optimal. `certify` would withhold it."""
    return writing.build(problem, pretending(problem, labels), Deadline())


def claiming(problem, labels, certificate):
    return certificate | {"labels": list(labels), "value": str(rc.evaluate(problem, labels))}


def worse_labelings(problem):
    """The runners-up first: they are the easiest to pass off as optimal."""
    best = optimum(problem)
    scored = sorted(
        (rc.evaluate(problem, labels), labels) for labels in labelings(problem.n, problem.k, problem.min_size)
    )
    return [labels for value, labels in scored if best < value < math.inf]


def places(document, path=()):
    yield path
    if isinstance(document, dict | list):
        for key in document if isinstance(document, dict) else range(len(document)):
            yield from places(document[key], (*path, key))


JUNK = st.sampled_from([None, True, 0.5, "", "x", "inf", "1/0", "1e999999", [], {}, [[]], [0], -1, 10**30, "\x1b"])


def tampered(document, data):
    holder = {"root": copy.deepcopy(document)}
    for _ in range(data.draw(st.integers(1, 3))):
        *path, last = data.draw(st.sampled_from(list(places(holder))[1:][::-1]))
        parent = holder
        for key in path:
            parent = parent[key]
        action, old = (
            data.draw(st.sampled_from(["number", "number", "scale", "junk", "drop", "repeat", "swap"])),
            parent[last],
        )
        if action == "number":
            parent[last] = data.draw(st.integers(-2, 12))
        elif action == "scale" and type(old) is int:
            parent[last] = str(old * data.draw(st.sampled_from([-1, 2, 100, Fraction(11, 10)])))
        elif action == "drop" and path:
            del parent[last]
        elif action == "repeat" and isinstance(parent, list):
            parent.append(copy.deepcopy(old))
        elif action == "swap" and isinstance(parent, list):
            parent[last], parent[0] = parent[0], old
        else:
            parent[last] = copy.deepcopy(data.draw(JUNK))
    return holder["root"]
