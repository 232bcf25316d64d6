"""The ways a call can fail, by whose fault it is."""


class InputError(ValueError):
    """Bad input, or a method that does not fit the problem. The message names the cause and the place."""


class CostError(InputError):
    """The cost of a user's own objective failed. No method, candidate or model is to blame for it."""


class SolverError(RuntimeError):
    """A method or its back end failed, or contradicted itself."""


class InfeasibleError(SolverError):
    """The problem has no partition, and the call has nothing to return without one."""


class MachineError(SolverError):
    """The machine failed, as with a full disk or a lost cluster. It says nothing about any answer."""


def quoted(thing: object, width: int = 60) -> str:
    """A short, printable rendering of a user's value, for a message."""
    try:
        text = repr(str(thing)) if isinstance(thing, str) else str(thing)
    except ValueError:  # Python refuses to print very long integers
        text = "a very long number"
    text = text if len(text) <= width else text[: width - 1] + "…"
    return printable(text)


def printable(text: str) -> str:
    """Escape control characters, so that a user's text cannot steer a terminal or break XML."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
