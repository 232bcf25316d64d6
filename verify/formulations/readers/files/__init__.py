"""Reading a model from the text of a CPLEX-LP or an MPS file. Nothing in a file is skipped: it is read or refused."""

import re

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.readers.files import lp, lp_sections, mps
from rangeclust.verify.formulations.readers.files.draft import error_at
from rangeclust.verify.formulations.system import System

__all__ = ["parse_model"]


def parse_model(text: str) -> System:
    """The model, with each number exactly as the text spells it. The first word tells the format."""
    lines = re.split(r"\r\n|\r|\n", text)
    for line, content in enumerate(lines, start=1):
        content = content.strip()
        if not content or content.startswith(("\\", "*")):
            continue
        if content.split()[0].upper() in mps.FIRST_WORDS:
            return mps.parse_mps(lines)
        if lp_sections.SENSE.match(content):
            return lp.parse_lp(lines)
        raise error_at(
            line,
            f"{quoted(content)} starts neither a CPLEX-LP file (Minimize or Maximize) nor an MPS file (NAME or ROWS)",
        )
    raise InputError("it holds no model: expected CPLEX-LP or MPS text")
