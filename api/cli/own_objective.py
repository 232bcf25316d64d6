"""`--objective MODULE:NAME`. Only this flag imports an objective: a name in a file never does."""

from functools import cache

from rangeclust.problems.objectives import Objective
from rangeclust.runtime.errors import InputError, quoted


@cache
def objective_of(flag: str | None) -> str | Objective | None:
    """A built-in objective's name as it is, or the user's own objective."""
    if flag is None or ":" not in flag:
        return flag
    from rangeclust.verify.execution.loading import load_module
    from rangeclust.verify.instances.origin import remember_origin

    source, _, name = flag.rpartition(":")
    try:
        found = getattr(load_module(source), name, None)
    except (Exception, SystemExit) as error:  # the user's module may raise anything
        raise InputError(f"cannot import {quoted(source)}: {type(error).__name__}: {quoted(error, 300)}") from None
    if not isinstance(found, Objective):
        raise InputError(f"{quoted(source)} has no rangeclust.Objective called {quoted(name)}")
    remember_origin(found, flag)
    return found
