"""The CPLEX-LP format. A variable lies in [0, ∞) unless the file says otherwise, and its last bound counts."""

import math
import re
from fractions import Fraction

from rangeclust.runtime.errors import quoted
from rangeclust.verify.formulations.readers.files.draft import (
    INFINITY,
    Draft,
    DraftRow,
    DraftVariable,
    Limit,
    Writer,
    error_at,
    read_limit,
    read_number,
    unsupported,
    writer_of,
)
from rangeclust.verify.formulations.readers.files.lp_sections import Section, split_sections
from rangeclust.verify.formulations.system import System

_GLPK_CONSTANT = re.compile(r"\\\* constant term = (\S+) \*\\")  # GLPK keeps the objective's constant in a comment
_SCIP_LEFT_OUT = re.compile(r"\\\s+\[(\w+)\] <.*>:")  # SCIP keeps in a comment what the format cannot say
_ONE = Fraction(1)
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}


def parse_lp(lines: list[str]) -> System:
    draft = Draft()
    writer = writer_of(lines)
    sections = split_sections(lines)
    for section in sections:
        if section.kind == "objective":
            _read_objective(section, draft)
        while not section.has("nothing"):
            if section.kind == "rows":
                _read_row(section, draft)
            elif section.kind == "bounds":
                _read_bound(section, draft, writer)
            else:
                _read_type(section, draft)
    for section in sections[1:]:
        if section.keyword in draft.variables:
            raise error_at(section.line, f"{quoted(section.keyword)} is both a keyword and a variable: rename it")
    _read_comments(lines, draft)
    for variable in draft.variables.values():
        _settle_lower_bound(variable, writer)
        _refuse_wide_binary(variable)
        _refuse_bare_integer(variable, writer)
    return draft.finish()


def _read_comments(lines: list[str], draft: Draft) -> None:
    for line, content in enumerate(lines, start=1):
        if constant := _GLPK_CONSTANT.fullmatch(content.strip()):
            draft.objective.constant += read_number(constant[1], line)
        if left_out := _SCIP_LEFT_OUT.match(content):
            raise unsupported(line, f"SCIP's {quoted(left_out[1])} constraints")


def _settle_lower_bound(variable: DraftVariable, writer: Writer | None) -> None:
    """Decide what an upper bound means when no lower bound goes with it."""
    if variable.low is not None or variable.high is None:
        return
    if writer == "OR-Tools":  # it writes every lower bound but -inf, even 0
        variable.low = -math.inf
    elif variable.high < 0:
        raise error_at(
            variable.line,
            f"{quoted(variable.name)} has a negative upper bound and no lower bound, which may mean 0 or -inf: "
            "state both, as in '-inf <= x <= -1'",
        )


def _refuse_wide_binary(variable: DraftVariable) -> None:
    """HiGHS keeps a binary's stated bounds, but for an upper one of +inf. The others cut them to 0 and 1."""
    admits_less = variable.low is not None and variable.low <= -1
    admits_more = variable.high is not None and 2 <= variable.high < math.inf
    if variable.is_binary and (admits_less or admits_more):
        raise error_at(
            variable.line,
            f"the binary {quoted(variable.name)} has a bound beyond 0 and 1, and solvers differ on whether it counts: "
            "drop the bound, or list the variable under Generals",
        )


def _refuse_bare_integer(variable: DraftVariable, writer: Writer | None) -> None:
    """Under Integers, CPLEX takes a variable with no bound for a binary. The others, and CBC's writer, do not."""
    is_bare = variable.low is None and variable.high is None and not variable.is_binary
    if variable.is_under_integers and is_bare and writer != "CBC":
        raise error_at(
            variable.line,
            f"{quoted(variable.name)} is under Integers with no bound, and solvers differ on whether it ends at 1 or "
            "+inf: list it under Binaries or Generals",
        )


def _read_objective(section: Section, draft: Draft) -> None:
    draft.maximize = section.keyword.lower().startswith("max")
    if section.has("label"):
        section.take("label")
    _read_sum(section, draft, draft.objective)
    if section.has("label"):
        raise error_at(section.peek().line, "multiple objectives are not supported; before rows, write Subject To")
    if not section.has("nothing"):
        raise section.expected("+, - or Subject To")


def _read_row(section: Section, draft: Draft) -> None:
    """[name:] [variable = value ->] [limit relation] sum [relation limit]"""
    line = section.peek().line
    name = section.take("label").text if section.has("label") else f"row {len(draft.rows) + 1}"
    row = DraftRow(name, line)
    if section.peek(1).text == "=" and section.peek(3).kind == "arrow":
        variable = _take_variable(section, draft)
        section.take("relation")
        row.indicator = (variable, _take_number(section))
        section.take("arrow")
    has_left_limit = _read_left_limit(section, row)
    _read_sum(section, draft, row)
    if row.constant:  # HiGHS drops it, Gurobi takes it for a variable, and CPLEX and SCIP refuse it
        raise error_at(
            line,
            f"{quoted(name)} has a constant among its terms, on which solvers differ: move it to the other side",
        )
    if section.has("relation") or not has_left_limit:
        _read_right_limit(section, row)
    if not section.at_line_end() and not section.has("label"):
        raise section.expected("the end of the row (the right-hand side must be one number)")
    draft.rows.append(row)


def _read_sum(section: Section, draft: Draft, row: DraftRow) -> None:
    """Add terms to the row. Each but the first starts with a sign, and there may be none."""
    is_first = True
    while section.has("sign") or (is_first and section.peek().kind in ("number", "name")):
        is_first = False
        sign = _take_sign(section)
        has_number = section.has("number")
        factor = _take_number(section) if has_number else _ONE
        if sign < 0:
            factor = -factor
        if has_number and not section.has("name"):
            row.constant += factor
            continue
        index = _take_variable(section, draft).index
        if index in row.terms:
            factor += row.terms[index]
        row.terms[index] = factor


def _read_bound(section: Section, draft: Draft, writer: Writer | None) -> None:
    """variable free, or [limit relation] variable [relation limit]"""
    limits = DraftRow("", section.peek().line)
    stated = []
    if relation := _read_left_limit(section, limits):
        stated.append(relation)
    variable = _take_variable(section, draft)
    variable.line = limits.line
    if not stated and section.peek().text.lower() == "free":
        section.take("name")
        _set_free(variable, writer)
        return
    if section.has("relation") or not stated:
        stated.append(_read_right_limit(section, limits))
    if stated != ["<="]:
        variable.low = limits.low
    if stated != [">="]:
        variable.high = limits.high


def _set_free(variable: DraftVariable, writer: Writer | None) -> None:
    """After an upper bound, HiGHS and CPLEX drop that bound. SCIP and Gurobi keep it, and so CBC's writer means it."""
    variable.low = -math.inf
    if variable.high in (None, math.inf):
        variable.high = math.inf
    elif writer != "CBC":
        raise error_at(
            variable.line,
            f"{quoted(variable.name)} is free after it has an upper bound, and solvers differ on whether that stays: "
            "state both bounds at once, as in '-inf <= x <= 5'",
        )


def _read_type(section: Section, draft: Draft) -> None:
    line = section.peek().line
    variable = _take_variable(section, draft)
    if variable.low is None and variable.high is None:
        variable.line = line
    if section.kind in ("generals", "integers"):
        variable.is_integer = True
        variable.is_under_integers |= section.kind == "integers"
    elif section.kind == "binaries":
        variable.is_binary = True
    else:
        variable.is_semicontinuous = True


def _read_left_limit(section: Section, row: DraftRow) -> str | None:
    """Read the "3 <=" of "3 <= x", if it is there, and return the relation as seen from x."""
    ahead = 1 if section.has("sign") else 0
    token = section.peek(ahead)
    is_limit = token.kind == "number" or INFINITY.fullmatch(token.text)
    if not is_limit or section.peek(ahead + 1).kind != "relation":
        return None
    start = section.position
    limit = _take_limit(section)
    relation = _MIRRORED[_take_relation(section)]
    if _only_a_number_follows(section):  # "0 <= 3" is a row without variables
        section.position = start
        return None
    _restrict(row, relation, limit)
    return relation


def _only_a_number_follows(section: Section) -> bool:
    ahead = 1 if section.has("sign") else 0
    number = section.peek(ahead)
    after = section.peek(ahead + 1)
    return number.kind == "number" and (after.kind == "nothing" or after.line > number.line)


def _read_right_limit(section: Section, row: DraftRow) -> str:
    relation = _take_relation(section)
    _restrict(row, relation, _take_limit(section))
    return relation


def _restrict(row: DraftRow, relation: str, limit: Limit) -> None:
    sets_low = relation != "<="
    sets_high = relation != ">="
    if (sets_low and row.low != -math.inf) or (sets_high and row.high != math.inf):
        raise error_at(row.line, "the two relations of a range must both be <=, or both >=")
    if sets_low:
        row.low = limit
    if sets_high:
        row.high = limit


def _take_variable(section: Section, draft: Draft) -> DraftVariable:
    token = section.take("name")
    if INFINITY.fullmatch(token.text) or token.text.lower() == "nan":
        raise error_at(token.line, f"expected a variable or a finite number, not {quoted(token.text)}")
    return draft.variable(token.text, token.line)


def _take_number(section: Section) -> Fraction:
    token = section.take("number")
    return read_number(token.text, token.line)


def _take_relation(section: Section) -> str:
    """In this format, < means <=."""
    text = section.take("relation").text
    if "<" in text:
        return "<="
    return ">=" if ">" in text else "="


def _take_sign(section: Section) -> int:
    sign = 1
    while section.has("sign"):
        if section.take("sign").text == "-":
            sign = -sign
    return sign


def _take_limit(section: Section) -> Limit:
    sign = _take_sign(section)
    token = section.take("name" if INFINITY.fullmatch(section.peek().text) else "number")
    limit = read_limit(token.text, token.line)
    return limit if sign > 0 else -limit
