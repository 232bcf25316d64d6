"""Reading a model from the text of a CPLEX-LP or an MPS file. Nothing in a file is skipped: it is read or refused."""

import re

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.readers.files import lp, lp_sections, mps
from rangeclust.verify.formulations.readers.files.draft import error_at, lines_of
from rangeclust.verify.formulations.system import System

__all__ = ["parse_model", "without_banner"]

_SCALE_OR_SENSE = re.compile(r"[\\*\s]*(scale\s*[:=0-9]|objsen)", re.IGNORECASE)
_SENTENCE = re.compile(r"[a-z]+ [a-z]+ [a-z]+\b", re.IGNORECASE)  # "Maximum number of threads" starts no model


def parse_model(text: str) -> System:
    """The model, with each number exactly as the text spells it. The first word tells the format."""
    lines = lines_of(text)
    for line, content in enumerate(lines, start=1):
        content = content.strip()
        if not content or content.startswith(("\\", "*")):
            continue
        if _starts_mps(content):
            return mps.parse_mps(lines)
        if lp_sections.SENSE.match(content):
            return lp.parse_lp(lines)
        raise error_at(
            line,
            f"{quoted(content)} starts neither a CPLEX-LP file (Minimize or Maximize) nor an MPS file (NAME or ROWS)",
        )
    raise InputError("it holds no model: expected CPLEX-LP or MPS text")


def without_banner(text: str) -> str:
    """Blank what a program printed before its model, such as a licence. Each line keeps its number."""
    lines = lines_of(text)
    for start, content in enumerate(map(str.strip, lines)):
        is_mps = _starts_mps(content)
        if (is_mps or lp_sections.SENSE.match(content)) and not _SENTENCE.match(content):
            comment_mark = "*" if is_mps else "\\"
            head = [earlier if _bears_on_the_model(earlier, comment_mark) else "" for earlier in lines[:start]]
            return "\n".join(head + lines[start:])
    return text


def _bears_on_the_model(content: str, comment_mark: str) -> bool:
    """A comment may give the scale or the sense. A failed attempt at either is kept too, so that it is refused."""
    return content.lstrip().startswith(comment_mark) or _SCALE_OR_SENSE.match(content) is not None


def _starts_mps(content: str) -> bool:
    return bool(content) and content.split(maxsplit=1)[0].upper() in mps.FIRST_WORDS
