"""The lines of a candidate function's own files that no traced case ran."""

import ast
import tokenize
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any, TypeAlias

from rangeclust.runtime.errors import printable
from rangeclust.runtime.printing import first_few
from rangeclust.verify.execution.reply import UNTRACED_THREAD, Branch

_Definition: TypeAlias = ast.FunctionDef | ast.AsyncFunctionDef

_COMPILED = r"^\s*@.*\b(n?jit|(gu)?vectorize)\b"  # numba runs these functions unseen
_STRETCHES_SHOWN, _FUNCTIONS_SHOWN = 30, 5


@dataclass(frozen=True)
class UnrunFile:
    """`stretches` are runs of statements, in functions that were called. `uncalled` has the other functions' own."""

    name: str
    stretches: list[list[int]]
    uncalled: list[tuple[str, list[int]]]

    @property
    def lines(self) -> list[int]:
        return sorted(line for lines in [*self.stretches, *(lines for _, lines in self.uncalled)] for line in lines)


@dataclass
class Trace:
    """What the traced cases of a campaign ran. `files` is filled by `finish`."""

    cases: int = 0
    largest_n: int = 0
    files: list[UnrunFile] = field(default_factory=list)
    _branches: set[Branch] = field(default_factory=set, repr=False)

    def add(self, branches: frozenset[Branch], n: int) -> None:
        if branches:
            self.cases += 1
            self.largest_n = max(self.largest_n, n)
            self._branches |= branches

    @property
    def has_untraced_threads(self) -> bool:
        return UNTRACED_THREAD in self._branches

    def finish(self) -> None:
        ran: defaultdict[str, set[int]] = defaultdict(set)
        for path, start, end in self._branches - {UNTRACED_THREAD}:
            ran[path] |= {line for line in (start, end) if line > 0}  # a negative one is a function's entry or exit
        self.files = [file for path in sorted(ran) if (file := _unrun(path, ran[path]))]

    def sentences(self) -> list[str]:
        if not self.files:
            return []
        traced = f"In the {self.cases:,} cases that were traced, with n up to {self.largest_n:,},"
        places = [
            f"{file.name}:{first_few(map(_span, file.stretches), _STRETCHES_SHOWN)}"
            for file in self.files
            if file.stretches
        ]
        uncalled = [f"{name} ({file.name}:{_span(lines)})" for file in self.files for name, lines in file.uncalled]
        if places:
            sentences = [f"{traced} these lines never ran: {'; '.join(places)}."]
        else:
            sentences = [f"{traced} every line ran in the functions that were called."]
        if uncalled:
            sentences.append(f"Never called: {first_few(uncalled, _FUNCTIONS_SHOWN)}.")
        if self.has_untraced_threads and (places or uncalled):
            sentences.append("But a thread that outlives a call is not traced, and one may have run those.")
        return list(map(printable, sentences))

    def as_dict(self) -> dict[str, Any]:
        never_ran = {file.name: file.lines for file in self.files}
        return {
            "cases": self.cases,
            "largest_n": self.largest_n,
            "never_ran": never_ran,
            "untraced_threads": self.has_untraced_threads,
        }


def _span(lines: list[int]) -> str:
    return str(lines[0]) if len(lines) == 1 else f"{lines[0]}-{lines[-1]}"


def _unrun(path: str, ran: set[int]) -> UnrunFile | None:
    """None if the source cannot be read here, as for a notebook's cell or a file of a cluster's worker."""
    from coverage import Coverage, CoverageException

    coverage = Coverage(data_file=None, config_file=False)
    coverage.exclude(_COMPILED)
    coverage.get_data().add_lines({path: ran})
    try:
        with tokenize.open(path) as source:
            owners = _owners(ast.parse(source.read()))
        _, statements, _, missing, _ = coverage.analysis2(path)
    except (CoverageException, OSError, SyntaxError, ValueError):
        return None
    missed = set(missing)
    statements = [line for line in statements if line in owners]  # the others ran on import, which is not traced
    called = {owners[line] for line in statements if line not in missed}
    in_called = [line for line in statements if owners[line] in called]
    stretches = [list(lines) for is_missed, lines in groupby(in_called, missed.__contains__) if is_missed]
    uncalled: defaultdict[_Definition, list[int]] = defaultdict(list)
    for line in statements:
        if owners[line] not in called:
            uncalled[owners[line]].append(line)
    return UnrunFile(_short(path), stretches, [(function.name, lines) for function, lines in uncalled.items()])


def _owners(module: ast.Module) -> dict[int, _Definition]:
    """The innermost function in whose body each line lies."""
    owners: dict[int, _Definition] = {}
    for node in ast.walk(module):  # from the outside in
        if isinstance(node, _Definition):
            owners |= dict.fromkeys(range(node.body[0].lineno, (node.end_lineno or 0) + 1), node)
    return owners


def _short(path: str) -> str:
    here = Path.cwd().resolve()
    return str(Path(path).relative_to(here)) if Path(path).is_relative_to(here) else path
