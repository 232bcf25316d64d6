"""The user's rows, written back with a cluster column."""

import csv
import io

import numpy as np

from rangeclust.formats.files import FilePath, write_atomically
from rangeclust.formats.instance import json_numbers
from rangeclust.formats.load import Loaded
from rangeclust.formats.tables.cells import is_number
from rangeclust.problems.exact.arrays import Array
from rangeclust.problems.inputs.graphs.node_names import plain_words


def write_labels(path: FilePath, loaded: Loaded, labels: Array) -> None:
    problem, source = loaded.problem, loaded.column
    if source is None:
        header, columns = (
            ["node", "value"],
            [list(map(str, range(problem.n))), list(map(str, json_numbers(problem.values)))],
        )
        clusters = labels.tolist()
    else:
        table = source.table
        header = table.header or (["value"] if table.width == 1 else [f"column {c + 1}" for c in range(table.width)])
        columns = [list(map(str, column)) for column in table.cells.T.tolist()]
        spread = np.full(len(source.present), "", dtype=object)
        spread[source.present] = labels
        clusters = spread.tolist()
    title = "cluster"
    while title in map(plain_words, header):
        title = f"new {title}"
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if str(path).lower().endswith(".tsv") else ",", lineterminator="\n")
    writer.writerow([*map(as_text, header), title])
    writer.writerows(zip(*(map(as_text, column) for column in columns), clusters))
    content = text.getvalue()
    # Excel needs the mark to read UTF-8; files that it cannot misread go without.
    write_atomically(path, content if content.isascii() else "\ufeff" + content)


def as_text(cell: str) -> str:
    """A cell that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    start = cell.lstrip()[:1]
    if (
        start in ("=", "@")
        or cell[:1] in ("\t", "\r")
        or (start in ("+", "-") and len(cell) > 1 and not is_number(cell))
    ):
        return "'" + cell
    return cell
