"""A check with no oracle: a subject's answers to related instances must fit each other."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TypeAlias

from rangeclust.formats.instance import to_instance
from rangeclust.problems.exact.numbers import readable
from rangeclust.problems.feasibility import surely_feasible
from rangeclust.problems.problem import Problem, describe
from rangeclust.verify.candidates.judge import share_off
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import Finding
from rangeclust.verify.instances.scope import Scope
from rangeclust.verify.metamorphic.relations import Relation, relations

# What a subject holds to be the optimum, or what is wrong with its answer, or None if it does not claim to know.
Opinion: TypeAlias = Fraction | float | Finding | None
Subject: TypeAlias = Callable[[Problem], Opinion]


def check_relations(problem: Problem, subjects: dict[str, Subject], scope: Scope, tolerance: Fraction) -> CrossCheck:
    """Test each subject on every relation whose other instance is within the scope."""
    rng = Random(json.dumps(to_instance(problem)))  # from the instance alone, so that a saved one replays
    admitted = [relation for relation in relations(problem, rng) if scope.admits(relation.other, problem)]
    findings: list[Finding] = []
    tested: list[str] = []
    for name, subject in subjects.items():
        before = _opinion(name, subject, problem)
        if isinstance(before, Finding):
            findings.append(before)
        if before is None or isinstance(before, Finding):
            continue
        for relation in admitted:
            after = _opinion(name, subject, relation.other)
            if isinstance(after, Finding):
                message = f"{_step(relation)}, on which {after.message}"
                findings.append(replace(after, message=message, labels=None))
                break
            if after is None:
                continue
            tested.append(relation.change.split()[0])
            if not relation.holds(before, after, tolerance):
                findings.append(_broken(name, relation, before, after))
    return CrossCheck(problem, {}, tuple(findings), conclusive=bool(tested), relations=tuple(tested))


def _opinion(name: str, subject: Subject, problem: Problem) -> Opinion:
    """ "Infeasible" fits every relation, but it takes no oracle to refute: share out the pieces."""
    opinion = subject(problem)
    if opinion == math.inf and surely_feasible(problem):
        return Finding("wrongly-infeasible", name, f"the {name} says infeasible, but a partition exists")
    return opinion


def _step(relation: Relation) -> str:
    return f"{relation.change} gives {describe(relation.other)}"


def _broken(name: str, relation: Relation, before: Fraction | float, after: Fraction | float) -> Finding:
    message = f"{_step(relation)}; no optima are {readable(before)} before and {readable(after)} after"
    ends = [relation.low * before, relation.high * before + relation.plus] if before < math.inf else [before]
    return Finding("broken-relation", name, message, miss=min(share_off(after, end) for end in ends))
