"""Which delimiter a text has. A space or a comma may part two columns or stand in a number, so it needs evidence."""

import io
import re
from dataclasses import replace

import numpy as np

from rangeclust.formats.options import Reading, notes
from rangeclust.formats.tables import words
from rangeclust.formats.tables.cells import counts_up, is_missing, is_number, unwrapped
from rangeclust.formats.tables.rows import ALIGNED, NONE, SPACES, Rows, looks_like_comment, split_rows, usual_width
from rangeclust.problems.inputs.graphs.node_names import plain_words
from rangeclust.runtime.errors import InputError, quoted

_SAMPLE = 200
_SAMPLE_CHARACTERS = 100_000
_FEWEST_LINES = 5  # however long they are
_DECLARATION = re.compile(r'"? sep= (?P<delimiter> [^\n"] ) "? [^\w\n]* \n', re.VERBOSE | re.IGNORECASE)
_SPELLED = {"tab": "\t", "\\t": "\t", " ": SPACES}


def split_text(text: str, reading: Reading, *, values: bool) -> Rows:
    """The rows of a text. With `values`, it may also be a bare list or one column of numbers."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):  # pasted from Markdown
        text = re.sub(r"(?m)^```\w* *$", "", text)
    delimiter = _SPELLED.get(reading.delimiter or "", reading.delimiter)
    skip = reading.skip_rows
    if declared := _DECLARATION.match(text):
        delimiter = delimiter or declared["delimiter"]
        skip = max(skip, 1)
    if skip:
        text = "".join(text.split("\n", skip)[skip:])
    if values and "\n" not in text.strip() and (listed := _bare_list(text.strip(), delimiter)):
        return Rows.of([[cell] for cell in listed], [skip + 1] * len(listed))
    if delimiter is None:
        sample = _sample(text, skip + 1)
        delimiter = _delimiter_of_values(sample, reading) if values else _best_fit(list(sample.values()))[0]
    rows = split_rows(text, delimiter, skip + 1)
    cells = np.array(list(map(unwrapped, rows.cells)), dtype=object) if '="' in text else rows.cells
    return replace(rows, cells=cells, quotes_first=text.startswith('"'))


def _sample(text: str, first_line: int) -> dict[int, str]:
    """The first lines by their numbers, without empty ones, and without comments unless there is nothing else."""
    end = _SAMPLE_CHARACTERS
    for _ in range(_FEWEST_LINES):
        end = text.find("\n", end) + 1 or len(text)
    numbered = enumerate(io.StringIO(text[:end], newline="\n"), first_line)
    filled = [(number, line.removesuffix("\n")) for number, line in numbered if line.strip()]
    content = [(number, line) for number, line in filled if not looks_like_comment(line)]
    return dict((content or filled)[:_SAMPLE])


def _bare_list(line: str, delimiter: str | None) -> list[str] | None:
    for separator in [delimiter] if delimiter else [";", "\t", ", ", ",", SPACES]:
        cells = line.split() if separator == SPACES else line.removesuffix(separator.strip()).split(separator)
        if len(cells) > 1 and all(map(_is_value, cells[:_SAMPLE])):
            return cells
    return None


def _is_value(text: str) -> bool:
    text = text.strip().removeprefix('"').removesuffix('"')
    return is_number(text) or is_missing(text)


def _delimiter_of_values(sample: dict[int, str], reading: Reading) -> str:
    lines = list(sample.values())
    if not lines:
        return NONE
    has_name = not _is_value(lines[0])
    body = dict(list(sample.items())[has_name:])
    each_is_a_number = all(map(_is_value, body.values()))
    if has_name and each_is_a_number and not re.search(r"[,;\t|]", lines[0]):
        return _under_a_name(lines[0], body, reading)
    delimiter, fit = _best_fit(lines)
    is_decimal_mark = delimiter == reading.decimal and not (reading.column or reading.id_column)
    may_be_one_column = fit < 1 or is_decimal_mark or (delimiter == SPACES and not _spaced(body))
    if not has_name and each_is_a_number and may_be_one_column:
        return _under_a_name("", body, reading)
    if delimiter == ",":
        return _comma_or_spaces(sample)
    return delimiter


def _best_fit(lines: list[str]) -> tuple[str, float]:
    """The first delimiter that gives the lines one width of two or more, titles aside, and the share that it fits."""
    fits: dict[str, float] = {}
    yields_numbers: set[str] = set()
    for delimiter in ("\t", ";", "|", ",", SPACES, ALIGNED):
        try:
            rows = split_rows("\n".join(lines), delimiter, 1)
            widths = np.diff(rows.starts).tolist()
            if any(map(is_number, rows.cells[-_SAMPLE:])):
                yields_numbers.add(delimiter)
        except InputError:  # the sample ended inside a quoted cell, or these quotes suit another delimiter
            widths = [line.count(delimiter) + 1 for line in lines]
        width = usual_width(widths)
        if width > 1:
            titles = widths.index(width)
            excused = min(titles, 10)
            fits[delimiter] = widths.count(width) / (len(widths) - excused)
    if not fits:
        return NONE, 0
    marks = [delimiter for delimiter in fits if delimiter not in (SPACES, ALIGNED)]
    good = [delimiter for delimiter in marks if fits[delimiter] >= 0.9]
    good.sort(key=lambda delimiter: delimiter not in yields_numbers)  # the other one only occurs in names
    return good[0] if good else max(marks or fits, key=lambda delimiter: fits[delimiter]), max(fits.values())


def _spaced(body: dict[int, str]) -> list[int]:
    """The lines in which a plain space stands between digits, outside quotes."""
    return [number for number, line in body.items() if re.search(r"\d \d", line) and '"' not in line]


def _under_a_name(name: str, body: dict[int, str], reading: Reading) -> str:
    """Each line of the body reads as one number, as `1 172` and `1,5` do. `name` is the line above, or empty."""
    spaced = _spaced(body)
    if not spaced:
        halves = [line.partition(",") for line in body.values()]
        if len(halves) > 2 and all(half[1] for half in halves) and counts_up(half[0] for half in halves):
            notes.warning("the commas were read as part of the numbers; if they part columns, give --delimiter ','")
        return NONE
    pieces = [line.split() for line in body.values()]
    if not all(_is_value(piece) for row in pieces for piece in row):  # as in 1 234 €
        return NONE
    if reading.column and plain_words(reading.column) == plain_words(name.strip('" ')):
        return NONE
    if any(re.match(r"0\d\d", piece) for row in pieces for piece in row[1:]):  # only a group begins so, as in 41 050
        return NONE
    titles = re.sub(r" [(\[][^ ]*[)\]]\s*$", "", name)  # a last unit in brackets is no title of its own
    if {len(row) for row in pieces} == {len(split_rows(titles, SPACES, 1).cells)}:  # a word above each piece
        return SPACES
    line, text = spaced[0], quoted(body[spaced[0]].strip())
    if len(body) == 1 and name:
        raise InputError(
            f"line {line} is {text}, which may be one number or a list of {len(pieces[0])}:"
            f" give --delimiter none for one number, or --skip-rows {line - 1} for a list"
        )
    has_id_title = any(word in words.ID_WORDS for word in plain_words(name).split()[:-1])
    if has_id_title and counts_up(row[0] for row in pieces):
        raise InputError(
            f"line {line} is {text}, which may be one number or several:"
            f" give --delimiter none for one, or {_as_columns(name, min(body))} for columns"
        )
    notes.warning(f"line {line}: read {text} as one number; {_as_columns(name, min(body))} reads columns")
    return NONE


def _as_columns(name: str, first_line: int) -> str:
    """The flags that split the body at spaces. A name that does not fit the columns must be skipped."""
    return f"--delimiter space --skip-rows {first_line - 1}" if name else "--delimiter space"


def _comma_or_spaces(sample: dict[int, str]) -> str:
    """`Ash 1,5` is a name and a decimal, or the name `Ash 1` and a 5."""
    pattern = re.compile(r'(?P<name> [^,"]* [^,"\s] ) \s+ (?P<whole> -?\d+ ) , \d+ \s*', re.VERBOSE)
    lines = list(sample.values())
    has_title = "," not in lines[0]
    body = [line for line in lines[has_title:] if "," in line]
    matches = [match for line in body if len(line) < 200 and (match := pattern.fullmatch(line))]
    if not matches or len(matches) < len(body):
        return ","
    if has_title and {len(line.split()) for line in lines} == {len(lines[0].split())}:
        return SPACES
    if len({match["name"] for match in matches}) < len(matches):  # Plot 1, Plot 2: the number is part of the name
        return ","
    line = next(number for number, text in sample.items() if "," in text)
    notes.warning(f"line {line}: split {quoted(sample[line])} at its comma; --delimiter space overrides this")
    return ","
