"""The flags of `rangeclust verify`, by what they decide."""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from rangeclust.cli.flag_groups import flag, switch
from rangeclust.cli.solve import AsJson

Jobs = Annotated[int, Option(metavar="N", help="Local processes.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler.")]

_FEATURES = "ties, excess-k, negative, fractional, parallel, zero, infinite, disconnected, infeasible, falling"


@dataclass(frozen=True)
class TrialFlags:
    """What is checked on each instance, and against what."""

    candidate: Annotated[str | None, flag("MODULE:FUNCTION", "A Python function to test.")] = None
    candidate_cmd: Annotated[str | None, flag("CMD", "A shell command to test.")] = None
    candidate_format: Annotated[str, flag("json|plain", "What the command reads and prints. Default: json.")] = "json"
    model: Annotated[
        str | None, flag("MODULE:FUNCTION", "A function that builds a model, in PuLP, CP-SAT, Pyomo or another.")
    ] = None
    model_cmd: Annotated[str | None, flag("CMD", "A shell command that prints LP or MPS, or writes {lp} or {mps}.")] = (
        None
    )
    model_file: Annotated[str | None, flag("M.lp|M.mps", "The model of FILE.")] = None
    x_names: Annotated[str | None, flag("PATTERN", "The names of x in LP or MPS. Default: x_{i}_{c}.", "--x")] = None
    optimum_only: Annotated[bool, switch("--optimum-only", "Check only the model's optimal points.")] = False
    allow_empty: Annotated[bool, switch("--allow-empty", "The model may leave clusters empty.")] = False
    tolerance: Annotated[str, flag("R", "Pass a cost within this share of the optimum. Default: 0.")] = "0"
    timeout: Annotated[float, flag("S", "Seconds after which a candidate counts as hung. Default: 10.")] = 10.0
    metamorphic: Annotated[bool, switch("--metamorphic", "Compare answers to related instances.")] = False
    methods: Annotated[str | None, flag("A,B", "The methods to run. Default: all that fit.")] = None
    time_limit: Annotated[float | None, flag("S", "Seconds for each method on each case.")] = None


@dataclass(frozen=True)
class ScopeFlags:
    """Which instances the checked code supports."""

    max_n: Annotated[
        int | None, flag("N", "The most values in an instance. Default: 9, or 6 for a model, unless --thorough.")
    ] = None
    min_n: Annotated[int, flag("N", "The fewest values in an instance.")] = 1
    floats: Annotated[bool, switch("--floats", "Generate only numbers that a float64 holds exactly.")] = False
    integers: Annotated[bool, switch("--integers", "Generate whole numbers only.")] = False
    max_value: Annotated[int | None, flag("N", "Generate no number beyond ±N.")] = None
    without: Annotated[str, flag("A,B", f"Leave out: {_FEATURES}.")] = ""
    families: Annotated[str, flag("A,B", "Draw from these generators only.")] = ""

    def arguments(self) -> dict[str, Any]:
        """These flags as arguments of `Scope`."""
        without = [self.without]
        if self.integers:
            without.append("fractional")
        arguments: dict[str, Any] = {
            "max_value": self.max_value,
            "without": ",".join(without),
            "families": self.families,
            "min_n": self.min_n,
            "floats": self.floats,
        }
        if self.max_n is not None:
            arguments["max_n"] = self.max_n
        return arguments


@dataclass(frozen=True)
class CampaignFlags:
    """How many instances are tried, and where."""

    cases: Annotated[int | None, flag("N", "Instances to generate. Default: 200.")] = None
    seed: Annotated[int, flag("S", "The generators' seed. Default: 0.")] = 0
    thorough: Annotated[bool, switch("--thorough", "Try larger and rarer instances for --time-budget.")] = False
    exhaustive: Annotated[bool, switch("--exhaustive", "Every instance of a small scope.")] = False
    include: Annotated[list[str] | None, flag("PATH", "Also check this instance or folder.")] = None
    time_budget: Annotated[float | None, flag("S", "Start no case after S seconds. Default: 60 with --thorough.")] = (
        None
    )
    fail_fast: Annotated[bool, switch("--fail-fast", "Stop at the first failure.")] = False
    jobs: Jobs = 1
    scheduler: Scheduler = None

    def arguments(self) -> dict[str, Any]:
        """These flags as arguments of `campaign`."""
        return vars(self) | {"include": self.include or ()}


@dataclass(frozen=True)
class OutputFlags:
    """Where the result goes."""

    out: Annotated[str, Option(metavar="DIR", help="Where failures are saved, and tried first.")] = (
        "rangeclust-failures"
    )
    json: AsJson = False
    plot: Annotated[str | None, flag("PNG", "Draw the first failure's two partitions.")] = None
    junit: Annotated[str | None, flag("XML", "Write a JUnit report.")] = None
