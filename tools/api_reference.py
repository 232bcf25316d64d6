"""Write docs/api.md from the docstrings. `make docs` runs this, and a test fails while the page is out of date."""

import dataclasses
import inspect
from functools import cached_property
from pathlib import Path
from textwrap import fill

import rangeclust as rc
from rangeclust import spaces, testing
from rangeclust.formats.files import write_atomically
from rangeclust.methods.sweep import Sweep
from rangeclust.problems.evaluate import Cluster
from rangeclust.verify.campaigns.reports.report import Failure, Report
from rangeclust.verify.certificates.verdict import Verdict
from rangeclust.verify.cross_check import CrossCheck
from rangeclust.verify.findings import Finding
from rangeclust.verify.worst_case import WorstCase

PAGE = Path(__file__).parent.parent / "docs" / "api.md"
INTRODUCTION = """# API reference

`import rangeclust as rc`. This page is written from the docstrings by `make docs`. These names keep working in later
releases; all other modules are internal."""

# Of each class, the attributes that are promised beside those that its docstring names.
RESULTS = {
    Report: ["ok", "cases", "inconclusive", "failures", "verdict", "as_dict"],
    Failure: ["problem", "finding", "path", "replay"],
    Finding: ["kind", "method", "message", "labels", "value", "reference_labels", "reference_value"],
    CrossCheck: ["ok", "solutions", "findings", "best"],
    Verdict: ["ok", "reason", "value", "lower_bound"],
    WorstCase: ["problem", "ratio", "optimum", "labels", "zero_optimum", "failure", "cases"],
    Sweep: [],
    Cluster: ["size", "least", "greatest"],
}
MEMBERS = RESULTS | {
    rc.Spec: ["of"],
    rc.Problem: ["n", "replace"],
    rc.Solution: ["status", "value", "lower_bound", "labels", "clusters", "method", "reason", "seconds", "proven"],
    rc.RangeClustering: ["predict", "transform"],
}


def signature(name, thing):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()]
    bare = [p.replace(default=...) if inspect.isfunction(p.default) else p for p in bare]
    return fill(
        f"{name}{inspect.Signature(bare)}".replace("Ellipsis", "..."),
        110,
        subsequent_indent="    ",
        break_on_hyphens=False,
    )


def members(kind):
    """Plain fields on one line, then each documented method or property with its summary."""
    fields = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    plain, described = [], []
    for name in MEMBERS.get(kind, []):
        member = None if name in fields else inspect.getattr_static(kind, name)
        summary = member and inspect.getdoc(getattr(member, "fn", member))  # scikit-learn wraps a method as `fn`
        call = "" if member is None or isinstance(member, property | cached_property) else "()"
        if summary:
            described.append(f"- `{name}{call}`: {' '.join(summary.split())}")
        else:
            plain.append(f"`{name}{call}`")
    return [text for text in (plain and f"Attributes: {', '.join(plain)}.", "\n".join(described)) if text]


def entry(name, thing):
    is_made_by_users = not (thing in RESULTS or thing is rc.Solution or name.endswith("Error"))
    call = [f"```text\n{signature(name, thing)}\n```"] if is_made_by_users else []
    return [f"### {name}", *call, inspect.getdoc(thing), *(members(thing) if isinstance(thing, type) else [])]


def page():
    public = {f"rc.{name}": getattr(rc, name) for name in rc.__all__}
    sections = {
        "Classes": {name: thing for name, thing in public.items() if isinstance(thing, type)},
        "Functions": {name: thing for name, thing in public.items() if not isinstance(thing, type)},
        "rangeclust.spaces": {name: getattr(spaces, name) for name in spaces.__all__},
        "rangeclust.testing": {name: getattr(testing, name) for name in testing.__all__},
        "What they return": {kind.__name__: kind for kind in RESULTS},
    }
    parts = [INTRODUCTION]
    for heading, things in sections.items():
        parts += [f"## {heading}", *(part for name, thing in things.items() for part in entry(name, thing))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    write_atomically(PAGE, page())
