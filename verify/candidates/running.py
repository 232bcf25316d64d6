"""Running someone else's implementation so that nothing it does can stop the harness. POSIX only.

A `Function` or a `Command` is called with a problem, and gives a `Reply`. Both raise `MachineError` when the fault
is the machine's.
"""

from rangeclust.verify.candidates.command import Command
from rangeclust.verify.candidates.function import Function
from rangeclust.verify.execution.reply import Reply

__all__ = ["DEFAULT_TIMEOUT", "Command", "Function", "Reply", "timeout_flags"]

DEFAULT_TIMEOUT = 10.0


def timeout_flags(timeout: float) -> list[str]:
    return [] if timeout == DEFAULT_TIMEOUT else ["--timeout", f"{timeout:g}"]
