"""The graph formats with named attributes: GraphML and GML.

NetworkX is not used for these, as it rounds numbers to floats, merges repeated nodes and names no line.
"""

import html
import re
from dataclasses import dataclass, field, replace
from xml.parsers import expat

from rangeclust.formats.graphs.listing import Collector, Listing, chosen_attribute
from rangeclust.runtime.errors import InputError, quoted

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"\n]|[^\s\[\]"]+')


@dataclass
class _Item:
    """A node with its id, or an edge with its two ends."""

    line: int
    ids: list[str | None]
    attributes: dict[str, str] = field(default_factory=dict)


def _listing(nodes: list[_Item], edges: list[_Item], weight_column: str | None) -> Listing:
    found = Collector()
    weights = iter(
        chosen_attribute([edge.attributes for edge in edges], weight_column, lambda e: f"line {edges[e].line}")
    )
    for item in nodes + edges:
        ids = [name for name in item.ids if name is not None]
        if ids != item.ids:
            raise InputError(f"line {item.line}: a node needs an id, and an edge a source and a target")
        if len(ids) == 1:
            found.node(ids[0], item.attributes, item.line)
        else:
            found.edge(ids[0], ids[1], next(weights), item.line)
    return found.listing()


def read_gml(text: str, weight_column: str | None) -> Listing:
    items: dict[str, list[_Item]] = {"node": [], "edge": []}
    path: list[str] = []
    settings: dict[str, str] = {}  # of the graph itself
    line, graphs, name, item = 1, 0, None, None
    for token in (match[0] for match in _TOKEN.finditer(text)):
        line += token.count("\n")
        if token[0] in "#\n":
            continue
        if name is None and token == "]" and path:
            path.pop()
        elif name is None and re.fullmatch(r"[^\W\d][\w.-]*", token):
            name = token
        elif name is None or token in ("]", '"'):
            raise InputError(f"line {line}: {quoted(token)} is out of place in GML")
        elif token == "[":
            path.append(name.lower())
            graphs, name = graphs + (path == ["graph"]), None
            if len(path) == 2 and (item := _Item(line, []) if path[0] == "graph" and path[1] in items else None):
                items[path[1]].append(item)
        else:
            if path == ["graph"]:
                settings[name] = token
            if item and len(path) == 2:
                if name in item.attributes:
                    raise InputError(f"line {line}: {quoted(name)} is given twice")
                item.attributes[name] = html.unescape(token.strip('"'))
            name = None
    if path or name or graphs != 1:
        raise InputError(f"line {line}: it ends too early" if path or name else f"it holds {graphs} graphs, not one")
    for kind, ends in (("node", ["id"]), ("edge", ["source", "target"])):
        for item in items[kind]:
            item.ids = [item.attributes.pop(end, None) for end in ends]
    adds_up = settings.get("multigraph") == "1" and settings.get("directed", "0") == "0"
    return replace(_listing(items["node"], items["edge"], weight_column), adds_up=adds_up)


class _GraphML:
    """Handlers for expat. `open` has, for each open tag, its name and the item or key that it belongs to."""

    def __init__(self) -> None:
        self.items: dict[str, list[_Item]] = {"node": [], "edge": [], "key": []}
        self.open: list[tuple[str, _Item, str]] = [("", _Item(0, []), "")]
        self.text: list[str] = []
        self.graphs = 0
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = lambda *_: self.refuse("it declares an entity")

    def refuse(self, cause: str) -> None:
        raise InputError(f"line {self.parser.CurrentLineNumber}: {cause}")

    def start(self, tag: str, given: dict[str, str]) -> None:
        (parent, item, _), tag = self.open[-1], tag.rpartition(" ")[2]
        if parent in ("data", "default", "other"):  # a drawing program's own markup
            tag = "other"
        elif tag in self.items:
            ids = [given.get(name) for name in (("source", "target") if tag == "edge" else ("id",))]
            item = _Item(self.parser.CurrentLineNumber, ids, given if tag == "key" else {})
            self.items[tag].append(item)
        elif tag == "graph":
            item, self.graphs = _Item(0, []), self.graphs + (parent == "graphml")
        elif tag == "hyperedge":
            self.refuse("a hyperedge has no meaning here")
        self.open.append((tag, item, "default" if tag == "default" else given.get("key", "")))
        self.text.clear()

    def end(self, _: str) -> None:
        tag, item, name = self.open.pop()
        if tag in ("data", "default") and (text := "".join(self.text).strip()):
            item.attributes[name] = text
        self.text.clear()


def read_graphml(document: str, weight_column: str | None) -> Listing:
    reader = _GraphML()
    try:
        reader.parser.Parse(document, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two are about its declared encoding
        raise InputError(f"it is not valid XML ({quoted(error, 100)})") from None
    if reader.graphs != 1:
        raise InputError(f"it holds {reader.graphs} graphs, not one")
    for kind in ("node", "edge"):
        keys = [key.attributes for key in reader.items["key"] if key.attributes.get("for", "all") in (kind, "all")]
        names = {key["id"]: key.get("attr.name", key["id"]) for key in keys if "id" in key}
        defaults = {names[key["id"]]: key["default"] for key in keys if {"id", "default"} <= key.keys()}
        for item in reader.items[kind]:
            item.attributes = defaults | {names.get(name, name): cell for name, cell in item.attributes.items()}
    return _listing(reader.items["node"], reader.items["edge"], weight_column)
