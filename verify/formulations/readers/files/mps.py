"""The MPS format, free and fixed. The first N row is the objective, and a variable lies in [0, ∞) by default."""

import math
import re
from collections.abc import Callable
from fractions import Fraction

from rangeclust.runtime.errors import InputError, quoted
from rangeclust.verify.formulations.readers.files.draft import (
    Draft,
    DraftRow,
    DraftVariable,
    Limit,
    error_at,
    read_limit,
    read_number,
    unsupported,
    writer_of,
)
from rangeclust.verify.formulations.system import System

FIRST_WORDS = ("NAME", "ROWS", "OBJSENSE", "OBJNAME")

_REFUSED = {
    "quadratic terms": ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"),
    "cones": ("CSECTION",),
    "SOS constraints": ("SOS", "SETS"),
    "general constraints": ("GENCONS",),
    "piecewise-linear functions": ("PWLOBJ", "PWLNAM", "PWLCON", "PWL"),
    "user cuts": ("USERCUTS",),
    "scenarios": ("SCENARIOS",),
}
_SENSE = re.compile(r"(MIN|MAX)(IMI[SZ]E)?", re.IGNORECASE)
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")
_FIXED_WIDTH = 61
_BOUNDS_WITH_NUMBER = ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
_BOUNDS_WITHOUT_NUMBER: dict[str, tuple[Limit | None, Limit | None]] = {
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (Fraction(0), Fraction(1)),
}


def parse_mps(lines: list[str]) -> System:
    """The two layouts differ only where a name holds a space, which the fixed one allows."""
    try:
        return _MpsReader(lines).read(str.split)
    except InputError:
        records = [content for content in lines if content.startswith(" ") and content.strip()]
        if not all(_fixed_fields(content) for content in records):
            raise
    return _MpsReader(lines).read(_fixed_fields)


def _fixed_fields(content: str) -> list[str]:
    """Empty if the text does not keep to the fixed columns."""
    match = _FIXED_FIELDS.fullmatch(content.rstrip().ljust(_FIXED_WIDTH))
    return [field.strip() for field in match.groups() if field.strip()] if match else []


class _MpsReader:
    """One pass over the file, with a method for the records of each section."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.writer = writer_of(lines)
        self.line = 0
        self.section = "NAME"
        self.draft = Draft()
        self.maximize: bool | None = None
        self.objective_name: str | None = None
        self.rows: dict[str, DraftRow] = {}
        self.row_types: dict[str, str] = {}
        self.right_sides: dict[str, str] = {}  # as written, since only the objective's must be finite
        self.ranges: dict[str, str] = {}
        self.set_names: dict[str, str] = {}  # for each of RHS, RANGES and BOUNDS
        self.in_integer_block = False
        self.integers_by_bound: set[str] = set()  # unlike a marker, a bound such as LI never means binary
        self.record_readers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self.read_sense,
            "OBJNAME": self.read_objective_name,
            "ROWS": self.read_row,
            "LAZYCONS": self.read_row,  # a lazy row binds like any other
            "COLUMNS": self.read_column,
            "RHS": self.read_row_numbers,
            "RANGES": self.read_row_numbers,
            "BOUNDS": self.read_bound,
            "INDICATORS": self.read_indicator,
        }

    def error(self, cause: str) -> InputError:
        return error_at(self.line, cause)

    def read(self, split: Callable[[str], list[str]]) -> System:
        for line, content in enumerate(self.lines, start=1):
            if not content.strip():
                continue
            self.line = line
            if content.startswith("*SENSE:"):  # PuLP's way to state it
                self.read_sense(content.removeprefix("*SENSE:").split())
            elif content.startswith("*") or self.is_indented_comment(content, split):
                continue
            elif self.section == "ENDATA":
                raise self.error(f"{quoted(content.strip())} comes after ENDATA, which ends the model")
            elif not content[0].isspace():
                self.read_heading(content.split())
            elif self.section in self.record_readers:
                self.record_readers[self.section](split(content))
            else:
                raise self.error(f"expected a section such as ROWS, not indented, but found {quoted(content.strip())}")
        if self.section != "ENDATA":
            raise self.error("the file does not close with ENDATA: it may be cut short")
        return self.finish()

    def is_indented_comment(self, content: str, split: Callable[[str], list[str]]) -> bool:
        """Only column 1 starts a comment, and Xpress has a set called *RHS*. But what can be no record is prose."""
        if not content.lstrip().startswith("*"):
            return False
        if self.section == "OBJNAME":
            return len(content.split()) > 1
        if self.section in ("COLUMNS", "RHS", "RANGES"):
            return not any(field in self.rows or field == "'MARKER'" for field in split(content))
        return True  # the records of the other sections start with a keyword

    def read_heading(self, words: list[str]) -> None:
        heading = words[0].upper()
        if self.section == "OBJSENSE" and _SENSE.fullmatch(heading):
            self.read_sense(words)
            return
        for feature, headings in _REFUSED.items():
            if heading in headings:
                raise unsupported(self.line, f"{feature} ({heading})")
        if heading not in ("NAME", "ENDATA", *self.record_readers):
            raise self.error(f"unknown section {quoted(words[0])}; the lines within a section must be indented")
        if heading == "RHS" and self.ranges:
            raise self.error("RHS comes after RANGES, which solvers refuse or read in another way: put it first")
        self.section = heading
        if len(words) > 1 and heading in ("OBJSENSE", "OBJNAME"):
            self.record_readers[heading](words[1:])
        elif len(words) > 1 and heading not in ("NAME", "LAZYCONS"):  # these take a name, or how lazy
            raise self.error(f"unexpected {quoted(words[1])} after {heading}; the lines within it must be indented")

    def read_sense(self, fields: list[str]) -> None:
        sense = " ".join(fields)
        if not _SENSE.fullmatch(sense):
            raise self.error(f"expected MIN or MAX, not {quoted(sense)}")
        maximize = sense.upper().startswith("MAX")
        if self.maximize not in (None, maximize):
            raise self.error("the file says both to minimize and to maximize")
        self.maximize = maximize

    def read_objective_name(self, fields: list[str]) -> None:
        if len(fields) != 1 or self.objective_name is not None:
            raise self.error("OBJNAME must name one row, and come before ROWS")
        self.objective_name = fields[0]

    def read_row(self, fields: list[str]) -> None:
        if len(fields) == 6 and fields[0] == "N":  # with a priority, a weight and two tolerances
            raise self.error("multiple objectives are not supported: keep one")
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise self.error(f"expected N, L, G or E and a row's name, not {quoted(' '.join(fields))}")
        row_type, name = fields[0].upper(), fields[1]
        if name in self.rows:
            raise self.error(f"there are two rows called {quoted(name)}")
        self.rows[name] = DraftRow(name, self.line)
        self.row_types[name] = row_type
        if row_type == "N" and self.objective_name is None:
            self.objective_name = name

    def read_column(self, fields: list[str]) -> None:
        if len(fields) > 2 and fields[-2] == "'MARKER'":
            self.read_marker(fields[-1])
            return
        if len(fields) > 3 and fields[3].startswith("$") and fields[3] not in self.rows:  # a comment
            fields = fields[:3]
        is_new = fields[0] not in self.draft.variables
        variable = self.draft.variable(fields[0], self.line)
        if not is_new and variable.is_integer != self.in_integer_block:
            raise self.error(f"{quoted(variable.name)} stands both inside and outside the integer markers")
        variable.is_integer = self.in_integer_block
        for row, number in self.pairs(fields[1:]):
            if variable.index in row.terms:
                raise self.error(f"{quoted(variable.name)} has two coefficients in row {quoted(row.name)}")
            row.terms[variable.index] = read_number(number, self.line)

    def read_marker(self, marker: str) -> None:
        if marker.startswith("'SOS"):
            raise unsupported(self.line, "SOS constraints")
        expected = "'INTEND'" if self.in_integer_block else "'INTORG'"
        if marker != expected:
            raise self.error(f"expected the marker {expected}, not {quoted(marker)}")
        self.in_integer_block = not self.in_integer_block

    def read_row_numbers(self, fields: list[str]) -> None:
        """[set] row number [row number]"""
        if len(fields) % 2:
            self.keep_to_one_set(fields.pop(0))
        numbers = self.right_sides if self.section == "RHS" else self.ranges
        for row, number in self.pairs(fields):
            if row.name in numbers:
                raise self.error(f"row {quoted(row.name)} stands twice in {self.section}")
            if self.section == "RANGES" and self.row_types[row.name] == "N":
                raise self.error(f"row {quoted(row.name)} is of type N, so it cannot have a range")
            read_limit(number, self.line)  # so that a bad number is reported with this line
            numbers[row.name] = number

    def read_bound(self, fields: list[str]) -> None:
        """type [set] variable [number]"""
        bound_type, *rest = fields
        bound_type = bound_type.upper()
        if bound_type not in (*_BOUNDS_WITH_NUMBER, *_BOUNDS_WITHOUT_NUMBER):
            raise self.error(f"unknown type of bound {quoted(fields[0])}")
        has_number = bound_type in _BOUNDS_WITH_NUMBER or len(rest) == 3
        if len(rest) - has_number not in (1, 2):
            raise self.error(f"expected a type, a set, a variable and a number, not {quoted(' '.join(fields))}")
        number = read_limit(rest.pop(), self.line) if has_number else None
        if len(rest) == 2:
            self.keep_to_one_set(rest[0])
        if self.writer in ("OR-Tools", "PuLP"):  # they leave a variable that is in no row out of COLUMNS
            self.draft.variable(rest[-1], self.line)
        self.set_bound(self.known_variable(rest[-1]), bound_type, number)

    def set_bound(self, variable: DraftVariable, bound_type: str, number: Limit | None) -> None:
        if bound_type == "BV" and self.writer == "Gurobi":  # it states a binary's own bounds first, and means both
            variable.is_binary = True
            self.integers_by_bound.add(variable.name)
            return
        if bound_type in _BOUNDS_WITHOUT_NUMBER:
            low, high = _BOUNDS_WITHOUT_NUMBER[bound_type]
        else:
            low = number if bound_type in ("LO", "LI", "FX") else None
            high = None if bound_type in ("LO", "LI") else number
        for old, new in ((variable.low, low), (variable.high, high)):
            if old is not None and new is not None and old != new:
                raise self.error(f"{quoted(variable.name)} has this bound twice, and solvers differ on which counts")
        if bound_type in ("SC", "SI") and number == 0:
            raise self.error(f"solvers differ on an {bound_type} bound of 0: state the upper bound, or 1e30 for none")
        variable.line = self.line
        variable.low = variable.low if low is None else low
        variable.high = variable.high if high is None else high
        if bound_type in ("BV", "LI", "UI", "SI"):
            variable.is_integer = True
            self.integers_by_bound.add(variable.name)
        variable.is_semicontinuous |= bound_type in ("SC", "SI")

    def read_indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF":
            raise self.error(f"expected IF, a row, a variable and 0 or 1, not {quoted(' '.join(fields))}")
        row = self.known_row(fields[1])
        if row.indicator is not None or self.row_types[row.name] == "N":
            raise self.error(f"row {quoted(row.name)} cannot take this indicator: it has one, or is of type N")
        row.indicator = (self.known_variable(fields[2]), read_number(fields[3], self.line))
        row.line = self.line

    def pairs(self, fields: list[str]) -> list[tuple[DraftRow, str]]:
        if len(fields) not in (2, 4):
            raise self.error(f"expected a name, then one or two rows, each with a number, in {self.section}")
        return [(self.known_row(name), number) for name, number in zip(fields[::2], fields[1::2], strict=True)]

    def known_row(self, name: str) -> DraftRow:
        if name not in self.rows:
            raise self.error(f"row {quoted(name)} is not in ROWS")
        return self.rows[name]

    def known_variable(self, name: str) -> DraftVariable:
        if name not in self.draft.variables:
            raise self.error(f"variable {quoted(name)} is not in COLUMNS")
        return self.draft.variables[name]

    def keep_to_one_set(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise self.error(f"{quoted(name)} is a second set of {self.section}, which some solvers skip: keep one")

    def finish(self) -> System:
        if self.objective_name is not None and self.row_types.get(self.objective_name) != "N":
            raise self.error(f"OBJNAME names {quoted(self.objective_name)}, which is no row of type N")
        first = next((name for name, row_type in self.row_types.items() if row_type == "N"), None)
        if first != self.objective_name:  # HiGHS and Gurobi skip OBJNAME
            raise error_at(
                self.rows[str(first)].line,
                f"solvers differ on whether the objective is {quoted(first)}, the first row of type N, or "
                f"{quoted(self.objective_name)}, which OBJNAME names: put that one first",
            )
        for name, row in self.rows.items():
            right_side = self.right_sides.get(name, "0")
            if name == self.objective_name:
                sign = 1 if self.writer == "GLPK" else -1  # all others move the constant to the right-hand side
                row.constant = sign * read_number(right_side, row.line)
                self.draft.objective = row
            else:
                spread = read_limit(self.ranges[name], row.line) if name in self.ranges else None
                row.low, row.high = _row_limits(self.row_types[name], read_limit(right_side, row.line), spread)
                self.draft.rows.append(row)
        for variable in self.draft.variables.values():
            self.refuse_unclear_bounds(variable)
        self.draft.maximize = bool(self.maximize)
        return self.draft.finish()

    def refuse_unclear_bounds(self, variable: DraftVariable) -> None:
        has_a_bound = variable.low is not None or variable.high is not None
        if self.writer is not None and has_a_bound:  # the known writers then leave out only 0 and +inf
            return
        if variable.high is None and variable.is_integer and variable.name not in self.integers_by_bound:
            raise error_at(
                variable.line,
                f"the integer {quoted(variable.name)} has no upper bound, and solvers differ on whether it is 1 or "
                "+inf: give it a BV, UP or PL bound",
            )
        if variable.low is None and variable.is_semicontinuous:
            raise error_at(
                variable.line,
                f"the semi-continuous {quoted(variable.name)} has no lower bound, and solvers differ on whether it is "
                "0 or 1: give it an LO bound",
            )
        if variable.low is None and variable.high is not None and variable.high < 0:
            raise error_at(
                variable.line,
                f"{quoted(variable.name)} has a negative upper bound, and solvers differ on whether its lower bound "
                "is 0 or -inf: give it an LO or MI bound",
            )


def _row_limits(row_type: str, right_side: Limit, spread: Limit | None) -> tuple[Limit, Limit]:
    """`spread` is the row's entry in RANGES. Its sign matters only for an equation."""
    if row_type == "N":
        return -math.inf, math.inf
    if spread is None:
        spread = Fraction(0) if row_type == "E" else math.inf
    width = max(spread, -spread)
    if row_type == "L" or (row_type == "E" and spread < 0):
        return (-math.inf if width == math.inf else right_side - width), right_side
    return right_side, (math.inf if width == math.inf else right_side + width)
