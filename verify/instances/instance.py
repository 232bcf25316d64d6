"""An instance is a range problem or a spec's. These are the few things that are done with either."""

from contextlib import suppress
from typing import Any, TypeAlias

from rangeclust.formats.instance import to_instance
from rangeclust.problems.problem import Problem, describe
from rangeclust.verify.specs.data import NotPlain, to_json
from rangeclust.verify.specs.spec import SpecInstance

AnyInstance: TypeAlias = Problem | SpecInstance

SPEC_FORMAT = 3


def argument(instance: AnyInstance) -> Any:
    """What the user's function is called with."""
    return instance if isinstance(instance, Problem) else instance.copy()


def one_line(instance: AnyInstance) -> str:
    return describe(instance) if isinstance(instance, Problem) else str(instance)


def document(instance: AnyInstance) -> dict[str, Any]:
    """The instance as JSON. Data that is not plain is kept as its text, with the seed that draws it again."""
    if isinstance(instance, Problem):
        return to_instance(instance)
    head = {"format": SPEC_FORMAT, "spec": instance.objective}
    with suppress(NotPlain, RecursionError):
        return head | {"data": to_json(instance.data)}
    drawing = instance.drawing
    seed = {} if drawing is None else {"seed": drawing.seed, "cases": drawing.examples, "thorough": drawing.round > 0}
    return head | {"text": repr(instance.data)} | seed
