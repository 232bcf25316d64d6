"""Cutting the text of a CPLEX-LP file into sections, and those into tokens."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.readers.files.draft import UNSIGNED, error_at, unsupported

SENSE = re.compile(r"(min|max)(imi[sz]e|imum)?(?=\s|\\|$)", re.IGNORECASE)

_READ = {
    "rows": r"subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints(\s+[123]$)?",  # lazy rows bind like others
    "bounds": r"bounds?",
    "generals": r"generals?(?!\s+constr)|gen",
    "integers": r"integers?",
    "binaries": r"binary|binaries|bin",
    "semicontinuous": r"semi-continuous|semis?",
    "end": r"end",
}
_REFUSED = {
    "SOS constraints": r"sos[12]?",
    "general constraints": r"general\s+constr(aint)?s?|gencons|g\.c\.",
    "piecewise-linear functions": r"pwl(obj)?",
    "user cuts": r"user\s+cuts",
    "scenarios": r"scenario",
}
# A keyword stands alone on its line or before a word. In "bin <= 3" and "end: x = 1" it is a name.
_KEYWORDS = {
    kind: re.compile(rf"(?:{pattern})(?=$|\s+\w)", re.IGNORECASE) for kind, pattern in (_REFUSED | _READ).items()
}
_ANY_KEYWORD = re.compile("|".join(keyword.pattern for keyword in _KEYWORDS.values()), re.IGNORECASE)

_LETTER = r"[^\s+\-*^<>=:\[\]]"
_NAME = rf"{_LETTER}(?:{_LETTER}++|\[[^\s\[\]]*+\])*+"  # Gurobi and OR-Tools keep the brackets of x[0,1]
# A label starts only where a word does. Otherwise "1.1.1.1" would be searched for a colon once for each of its numbers.
_TOKEN = re.compile(
    rf"""(?<!{_LETTER})(?P<label>{_NAME})\s*:
    | (?P<number>{UNSIGNED})
    | (?P<arrow><?->)
    | (?P<relation><=|=<|>=|=>|==|[<>=])
    | (?P<sign>[+-])
    | (?P<name>(?![.,)/]){_NAME})
    | (?P<other>\S)""",
    re.VERBOSE,
)


class Token(NamedTuple):
    kind: str  # a group of _TOKEN, or "nothing" past the end of a section
    text: str
    line: int


@dataclass
class Section:
    """Its tokens are taken one by one, from `position` on."""

    kind: str  # "objective", or a key of _READ
    keyword: str
    line: int
    tokens: list[Token] = field(default_factory=list)
    position: int = 0

    def peek(self, ahead: int = 0) -> Token:
        if self.position + ahead < len(self.tokens):
            return self.tokens[self.position + ahead]
        return Token("nothing", "", self.tokens[-1].line if self.tokens else self.line)

    def has(self, kind: str) -> bool:
        return self.peek().kind == kind

    def take(self, kind: str) -> Token:
        token = self.peek()
        if token.kind != kind:
            raise self.expected({"relation": "<=, >= or =", "name": "a variable"}.get(kind, f"a {kind}"))
        self.position += 1
        return token

    def expected(self, what: str) -> InputError:
        token = self.peek()
        found = "the end of the section" if token.kind == "nothing" else quoted(token.text)
        return error_at(token.line, f"expected {what}, not {found}")

    def at_line_end(self) -> bool:
        return self.has("nothing") or self.peek().line > self.tokens[self.position - 1].line


def split_sections(lines: list[str]) -> list[Section]:
    """The objective comes first, and End last."""
    sections: list[Section] = []
    last_line = 1
    for line, content in enumerate(lines, start=1):
        content = content.partition("\\")[0].strip()
        if not content:
            continue
        last_line = line
        if sections and sections[-1].kind == "end":
            raise error_at(line, f"{quoted(content)} comes after {quoted(sections[-1].keyword)}, which ends the model")
        opened = _later_section(content, line) if sections else _objective_section(content, line)
        if opened is not None:
            sections.append(opened)
            content = content.removeprefix(opened.keyword)
        sections[-1].tokens.extend(_tokens(content, line))
    if sections[-1].kind != "end" or sections[-1].tokens:
        raise error_at(last_line, "the file does not close with End: it may be cut short")
    return sections


def _objective_section(content: str, line: int) -> Section:
    sense = SENSE.match(content)
    if sense is None:
        raise error_at(line, f"expected Minimize or Maximize, not {quoted(content)}")
    if "multi-objective" in content.lower():
        raise error_at(line, "multiple objectives are not supported: keep one")
    return Section("objective", sense[0], line)


def _later_section(content: str, line: int) -> Section | None:
    if SENSE.fullmatch(content):
        raise error_at(line, f"multiple objectives are not supported; if {quoted(content)} is a variable, rename it")
    if not _ANY_KEYWORD.match(content):  # one match settles nearly every line
        return None
    for kind, pattern in _KEYWORDS.items():
        if keyword := pattern.match(content):
            if kind in _REFUSED:
                raise unsupported(line, kind)
            return Section(kind, keyword[0], line)
    return None


def _tokens(content: str, line: int) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(content):
        kind = str(match.lastgroup)
        text = match[kind]
        if text in ("[", "^", "*"):
            raise unsupported(line, f"quadratic terms and products ({quoted(text)})")
        if text == "<->":
            raise unsupported(line, "equivalences ('<->')")
        if kind == "label" and text in ("S1", "S2") and content.startswith(":", match.end()):
            raise unsupported(line, "SOS constraints")
        if kind == "other":
            raise error_at(line, f"unexpected {quoted(text)} in {quoted(content.strip())}")
        tokens.append(Token(kind, text, line))
    return tokens
