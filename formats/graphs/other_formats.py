"""Graph formats that are not read, known well enough to be named in the refusal."""

import re
from pathlib import PurePath

from rangeclust.formats.files import opening
from rangeclust.runtime.errors import InputError

_OPENINGS = {
    "Pajek": r"(?i)(?:%[^\n]*+\s*+)*+\*(?:vertices|network)\b",
    "GEXF": r"(?:<.*)?<(?:\w+:)?gexf[\s>]",
    "GXL": r"(?:<.*)?<gxl[\s>]",
    "XGMML": r"<.*(?i:xgmml)",
    "DOT (Graphviz)": r'(?i)(?:(?://|#)[^\n]*+\s*+|/\*.*?\*/\s*+)*+(?:strict\s+)?(?:di)?graph\s*+(?:"[^"]*"|\w++)?\s*+\{',
    "graph6 or sparse6": r">>(?:graph|sparse|digraph)6<<",
    "LEDA": r"(?:#[^\n]*+\s*+)*+LEDA\.GRAPH",
    "UCINET DL": r"(?i)dl[\s,]+n[rcm]?\s*=",
    "GDF": r"(?i)nodedef>",
    "Tulip": r"\(tlp\s",
    "VNA": r"(?i)\*(?:node|tie) data",
    "SteinLib": r"(?i)33D32945 STP",
    "TSPLIB": r"NAME\s*:.*\nDIMENSION\s*:",
    "Mermaid": r"(?:graph|flowchart) (?:TD|TB|BT|LR|RL)\b",
}
# These could pass for an edge list, and give other edges.
_LOOK_ALIKES = {".adjlist": "adjacency list", ".lgl": "LGL", ".tgf": "Trivial Graph Format", ".sif": "SIF"}
_LOOK_ALIKES |= {".hgr": "hMETIS hypergraph"}
_SUFFIXES = {".g6": "graph6", ".graph6": "graph6", ".s6": "sparse6", ".sparse6": "sparse6", ".d6": "digraph6"}
_SUFFIXES |= {".net": "Pajek", ".paj": "Pajek", ".dot": "DOT (Graphviz)", ".gv": "DOT (Graphviz)", ".gexf": "GEXF"}
_SUFFIXES |= {".swm": "ArcGIS SWM", ".gt": "graph-tool", ".rb": "Rutherford-Boeing", ".hb": "Harwell-Boeing"}
_SUFFIXES |= {".dl": "UCINET DL", ".npz": "NumPy archive"}
_AS_A_LAST_RESORT = {"JSON": r'\{\s*"|\[\s*[\[{]', "XML": r"<[?!\w]", "graph6 or sparse6": r"[:&]?[?-~]+\s*\Z"}


def refuse_by_opening(head: str) -> None:
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, head[:5000], re.DOTALL):
            raise _not_read(name)


def refuse_look_alike(file_name: str) -> None:
    if name := _LOOK_ALIKES.get(PurePath(file_name).suffix.lower()):
        raise _not_read(name)


def refuse_by_hint(content: bytes, file_name: str) -> None:
    """For a file that has failed as an edge list: weaker signs now give the better message."""
    head = opening(content, 5000).decode("latin-1")
    shown = (name for name, pattern in _AS_A_LAST_RESORT.items() if re.match(pattern, head))
    if name := _SUFFIXES.get(PurePath(file_name).suffix.lower()) or next(shown, None):
        raise _not_read(name)


def _not_read(name: str) -> InputError:
    return InputError(f"{name} files are not read: save the graph as an edge list, GraphML or GML")
