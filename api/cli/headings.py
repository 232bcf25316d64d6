"""The headings under which `--help` lists the flags of the commands that have many."""

from typing import Any

from typer.core import TyperCommand

_PROBLEM = ("objective", "k", "gamma", "normalizer", "min_size")
_FILES = "Reading FILE"  # it takes every flag that no other heading names

HEADINGS: dict[str, dict[str, tuple[str, ...]]] = {
    "solve": {
        "The problem": (*_PROBLEM, "graph", "cut_weight"),
        "Solving": ("method", "time_limit", "gap", "seed", "start"),
        "Output": ("json", "plot", "labels", "certificate", "help"),
    },
    "certify": {
        "The problem": (*_PROBLEM, "graph", "cut_weight"),
        "Your labels": ("labels", "labels_column", "labels_by", "labels_header"),
        "The certificate": ("to", "time_limit", "help"),
    },
    "export": {"The problem": (*_PROBLEM, "graph", "cut_weight"), "Output": ("to", "help")},
    "verify": {
        "Your code": ("candidate", "candidate_cmd", "candidate_format", "timeout", "worst_case"),
        "Your model": ("model", "model_cmd", "model_file", "x_names", "optimum_only", "allow_empty"),
        "The problem": ("spec", *_PROBLEM),
        "Which instances are generated": ("max_n", "min_n", "floats", "integers", "max_value", "without", "families"),
        "How many, and where": (
            *("cases", "seed", "thorough", "exhaustive", "include"),
            *("time_budget", "fail_fast", "jobs", "scheduler"),
        ),
        "What counts as right": ("tolerance", "metamorphic", "methods", "time_limit"),
        "Output": ("out", "json", "junit", "plot", "help"),
    },
}

# A campaign has other defaults than one problem.
_DEFAULTS_IN_VERIFY = {
    "objective": "Default: all six in a campaign; for a FILE, its own or range-sum.",
    "k": "Default: any in a campaign; for a FILE, its own or 2.",
}


class CommandWithHeadings(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        if self.name not in HEADINGS:
            super().format_options(ctx, formatter)
            return
        heading_of = {flag: heading for heading, flags in HEADINGS[self.name].items() for flag in flags}
        sections: dict[str, list[tuple[str, str]]] = {name: [] for name in ("Arguments", *HEADINGS[self.name], _FILES)}
        for parameter in self.get_params(ctx):
            if (record := parameter.get_help_record(ctx)) is None:
                continue
            names, text = record
            if self.name == "verify" and parameter.name in _DEFAULTS_IN_VERIFY:
                text = text.partition("Default:")[0] + _DEFAULTS_IN_VERIFY[parameter.name]
            is_argument = parameter.param_type_name == "argument"
            sections["Arguments" if is_argument else heading_of.get(parameter.name or "", _FILES)].append((names, text))
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
