"""The command line. It parses, calls the library and prints; the library is imported only when a command runs."""

import logging
import math
import os
import signal
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import Annotated

import typer

import rangeclust
from rangeclust.cli import certify, compare, compiling, segment, solve, study, verify
from rangeclust.cli.headings import CommandWithHeadings
from rangeclust.cli.terminal import BAD_INPUT, DISAGREEMENT, INCONCLUSIVE, INFEASIBLE, note
from rangeclust.runtime.errors import InfeasibleError, InputError, MachineError, SolverError

_ECHO_SECONDS = 2.0

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
_COMMANDS: dict[str, Callable[..., None]] = {
    "solve": solve.solve,
    "verify": verify.verify,
    "errata": verify.errata,
    "certify": certify.certify,
    "check": certify.check,
    "export": solve.export,
    "compare": compare.compare,
    "study": study.study,
    "segment": segment.segment,
    "compile": compiling.compile_,
}
for name, command in _COMMANDS.items():
    summary = (command.__doc__ or "").partition("\n")[0]  # in full: by default it would be cut to one short line
    app.command(name, cls=CommandWithHeadings, short_help=summary)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rangeclust {rangeclust.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Solve range clustering problems exactly, and check integer models and optimization code.

    \b
    Examples:
      rangeclust solve income.csv -k 5 --objective max-range
      rangeclust verify --objective range-sum --candidate mine:cluster
      rangeclust verify --spec mine:bin_packing --model mine:build

    \b
    Exit codes: 0 proven, or all agree; 1 a disagreement or a rejected certificate;
    2 bad input or usage; 3 not proven, only a bracket, or inconclusive; 4 infeasible.
    """


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(f"note: {record.getMessage()}")


def _treat_termination_as_ctrl_c() -> None:
    """SIGTERM and SIGHUP unwind too, so that reports are written, children killed and temporary files removed."""
    last = -math.inf

    def interrupt(number: int, frame: FrameType | None) -> None:
        nonlocal last
        # `timeout` and a closing terminal signal twice, and the second must not break off the clean-up.
        if time.monotonic() - last < _ECHO_SECONDS:
            return
        last = time.monotonic()
        on_ctrl_c = signal.getsignal(signal.SIGINT)
        if not callable(on_ctrl_c):  # a background job ignores SIGINT
            raise KeyboardInterrupt
        on_ctrl_c(number, frame)

    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        if number and signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, interrupt)


def main() -> None:
    _treat_termination_as_ctrl_c()
    logging.getLogger("rangeclust").addHandler(_Notes())
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="rangeclust")
    except InputError as error:
        note(f"error: {error}")
        sys.exit(BAD_INPUT)
    except MachineError as error:
        note(f"error: {error}")
        sys.exit(INCONCLUSIVE)
    except InfeasibleError as error:
        note(f"error: {error}")
        sys.exit(INFEASIBLE)
    except SolverError as error:
        note(f"error: {error}")
        sys.exit(DISAGREEMENT)
    except MemoryError:
        note("error: out of memory")
        sys.exit(INCONCLUSIVE)
    except OSError as error:  # such as a full disk behind standard output
        note(f"error: {error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BAD_INPUT)
