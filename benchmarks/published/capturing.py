"""Getting at a model that a package builds and solves in one call."""

import sys
from types import SimpleNamespace
from unittest.mock import patch


class _Solving(BaseException):
    """Not an `Exception`, so that no handler of the package's catches it."""


def at_solve(solving_class, method, function, *arguments, **options):
    """Call the function, stop it where it calls that method, and return the local variables of that place."""

    def stop(*_arguments, **_options):
        raise _Solving(dict(sys._getframe(1).f_locals))

    try:
        with patch.object(solving_class, method, stop):
            function(*arguments, **options)
    except _Solving as stopped:
        return SimpleNamespace(**stopped.args[0])
    raise RuntimeError(f"{function.__name__} returned without calling {method}")
