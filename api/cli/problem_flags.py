"""The flags that say how to read a problem, declared once for every command that takes one."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

from rangeclust.cli import terminal
from rangeclust.cli.flag_groups import flag
from rangeclust.cli.own_objective import objective_of
from rangeclust.formats.options import Reading
from rangeclust.problems.objectives import OBJECTIVES
from rangeclust.runtime.errors import InputError, quoted

if TYPE_CHECKING:
    from rangeclust.formats.load import Loaded


@dataclass(frozen=True)
class ProblemFlags:
    objective: Annotated[
        str | None, flag("NAME", f"{', '.join(OBJECTIVES)}, or your own as MODULE:NAME. Default: range-sum.")
    ] = None
    k: Annotated[str | None, flag("K", "The number of clusters; for solve, also a span: 2..10. Default: 2.", "-k")] = (
        None
    )
    gamma: Annotated[str | None, flag("G", "The weight of cluster 1 in weighted-range-sum.")] = None
    normalizer: Annotated[str | None, flag("F", "size, square, sqrt, log, or f(1),f(2),…")] = None
    min_size: Annotated[str | None, flag("M", "The fewest values in a cluster; for a campaign, also: any.")] = None
    graph: Annotated[str | None, flag("FILE", "The edges: an edge list, or a graph file.")] = None
    cut_weight: Annotated[str | None, flag("W", "Multiply every edge weight.")] = None
    column: Annotated[str | None, flag("NAME", "The column, or node attribute, that holds the values.")] = None
    id_column: Annotated[str | None, flag("NAME", "The column that holds the graph's node names.")] = None
    drop_missing: Annotated[bool, Option("--drop-missing", help="Leave out rows that have no value.")] = False
    missing: Annotated[
        list[str] | None, flag("TEXT", "A cell that stands for no value, such as -999. May be given again.")
    ] = None
    totals: Annotated[str | None, flag("HOW", "For rows that look like totals: drop or keep.")] = None
    comments: Annotated[
        bool | None, Option(help="Whether lines that begin with #, % or // are comments.", show_default=False)
    ] = None
    delimiter: Annotated[str | None, flag("D", "One character, tab, space or none.")] = None
    decimal: Annotated[str | None, flag("MARK", "The decimal mark: . or ,")] = None
    encoding: Annotated[str | None, flag("NAME", "The text encoding, such as cp1251.")] = None
    header: Annotated[bool | None, Option(help="Whether the table has a header.", show_default=False)] = None
    skip_rows: Annotated[int, flag("N", "Skip lines at the top of the table.")] = 0
    skip_footer: Annotated[int | None, flag("N", "Skip rows at the end of the table.")] = None
    sheet: Annotated[str | None, flag("NAME", "The sheet of an xlsx file.")] = None
    graph_format: Annotated[
        str | None, flag("NAME", "edges, matrix, gset, metis, dimacs, mtx, graphml, gml, gal or gwt.")
    ] = None
    weight_column: Annotated[str | None, flag("NAME", "The column, or edge attribute, of the weights.")] = None
    first_node: Annotated[int | None, flag("0|1", "The number of an edge list's first node.")] = None
    combine: Annotated[str | None, flag("HOW", "For an edge listed twice: sum, min, max or mean.")] = None
    match_by: Annotated[str | None, flag("WHAT", "What ties a node to a row: its id, label or position.")] = None
    graph_delimiter: Annotated[str | None, flag("D", "As --delimiter, for the graph.")] = None
    graph_decimal: Annotated[str | None, flag("MARK", "As --decimal, for the graph.")] = None
    graph_encoding: Annotated[str | None, flag("NAME", "As --encoding, for the graph.")] = None
    graph_skip_rows: Annotated[int, flag("N", "As --skip-rows, for the graph.")] = 0
    graph_skip_footer: Annotated[int | None, flag("N", "As --skip-footer, for the graph.")] = None
    graph_sheet: Annotated[str | None, flag("NAME", "As --sheet, for the graph.")] = None

    def cluster_count(self) -> int | None:
        return _whole_number(self.k, "-k")

    def least_size(self) -> int | None:
        return _whole_number(self.min_size, "--min-size")

    def least_size_in_campaigns(self) -> int | str:
        if self.min_size == "any":
            return self.min_size
        size = self.least_size()
        return 1 if size is None else size

    def span(self) -> range | None:
        """The k of `-k 2..10`."""
        if not (ends := re.fullmatch(r"([0-9]{1,9})\.\.([0-9]{1,9})", self.k or "")):
            return None
        if int(ends[1]) > int(ends[2]):
            raise InputError(f"-k is {self.k}, but a span runs upward, as 2..10 does")
        return range(int(ends[1]), int(ends[2]) + 1)

    def reading(self) -> Reading:
        return Reading(**{name: getattr(self, name) for name in Reading.__dataclass_fields__})

    def read(self, file: str) -> "Loaded":
        """Read the problem, and say on standard error what was read."""
        from rangeclust.formats.load import load

        f = normalizer_of(self.normalizer)
        given: dict[str, object] = {
            "objective": objective_of(self.objective),
            "k": self.cluster_count(),
            "gamma": self.gamma,
        }
        given |= {"normalizer": f, "min_size": self.least_size()}
        reading = self.reading()
        with terminal.progress("reading"):
            loaded = load(file, given, self.graph, self.cut_weight, reading)
        terminal.note(loaded.summary())
        return loaded


def _whole_number(text: str | None, name: str) -> int | None:
    try:
        return None if text is None else int(text)
    except ValueError:
        raise InputError(f"{name} is {quoted(text)}, but must be a whole number") from None


def normalizer_of(text: str | None) -> str | list[str] | None:
    """A normalizer's name, or the entries of its table."""
    if not text or text.isalpha():
        return text
    return text.strip("[] ").replace(",", " ").split()
