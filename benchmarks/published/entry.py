"""One published model under its spec, and the count of the lines that this took."""

import ast
import inspect
from collections.abc import Callable
from dataclasses import dataclass

import rangeclust as rc


@dataclass(frozen=True)
class Entry:
    """`reproduction` names a file of `reproductions/`. It is run only if the campaign fails."""

    spec: rc.Spec
    build: Callable
    library: str
    variant: str | None = None
    optimum_only: bool = False
    reproduction: str | None = None

    def glue_lines(self):
        """The lines of the spec, of `build`, and of all in their file that they use, but for blanks and comments."""
        module = inspect.getmodule(self.build)
        source = inspect.getsource(module)
        definitions = dict(_definitions(ast.parse(source)))
        pending = [name for name, thing in vars(module).items() if thing is self.spec or thing is self.build]
        numbers = set()
        while pending:
            if node := definitions.pop(pending.pop(), None):
                first = min(part.lineno for part in ast.walk(node) if hasattr(part, "lineno"))  # a decorator's
                numbers.update(range(first, node.end_lineno + 1))
                pending += [part.id for part in ast.walk(node) if isinstance(part, ast.Name)]
        lines = [line.strip() for number, line in enumerate(source.splitlines(), 1) if number in numbers]
        return sum(1 for line in lines if line and not line.startswith("#"))


def _definitions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.Assign):
            yield node.targets[0].id, node
