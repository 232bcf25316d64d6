"""The comment `scale: N`, which says that the objective is N times the cost. It is read or refused, never skipped."""

import re
from fractions import Fraction
from itertools import takewhile

from rangeclust.problems.exact.numbers import parse
from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.readers.files.draft import error_at, lines_of

_SCALE = re.compile(r"scale\s*:(.*)", re.IGNORECASE)
_MISSPELLED = re.compile(r"scale(\s*=.*|\s+[-+.0-9][-+./0-9e]*)", re.IGNORECASE)
# `rangeclust export` rounds a scale that is too long for a line, and then gives its digits on lines of their own.
_DIGITS_FOLLOW = re.compile(r"that scale is rounded up to [0-9]+ digits; joined, these lines give it exactly:")
_DIGITS = re.compile(r"[0-9/]+")


def read_scale(text: str) -> Fraction | None:
    """None if no comment gives it."""
    comments = [_comment_in(content) for content in lines_of(text)]
    scale = None
    for line, comment in enumerate(comments, start=1):
        if stated := _SCALE.fullmatch(comment):
            number = parse(stated[1], f"line {line}: the scale")
            if scale not in (None, number):
                raise error_at(line, f"{quoted(comment)} differs from an earlier scale: keep one")
            scale = number
        elif _MISSPELLED.fullmatch(comment):
            raise error_at(line, f"if {quoted(comment)} gives the scale, write it as 'scale: N'; if not, reword it")
        elif _DIGITS_FOLLOW.fullmatch(comment):
            following = (comments[index] for index in range(line, len(comments)))
            scale = parse("".join(takewhile(_DIGITS.fullmatch, following)), f"line {line + 1}: the scale")
    return scale


def _comment_in(content: str) -> str:
    """Its text without the marks around it, or nothing."""
    comment = content if content.lstrip().startswith("*") else content.partition("\\")[2]
    return comment.strip("\\* \t")
