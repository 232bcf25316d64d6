"""`--objective MODULE:NAME` and `--spec MODULE:NAME`. Only a flag imports them: a name in a file never does."""

from functools import cache
from typing import TYPE_CHECKING, Any

import rangeclust as rc
from rangeclust.problems.objectives import Objective
from rangeclust.runtime.errors import InputError, quoted

if TYPE_CHECKING:
    from rangeclust.verify.specs.spec import Spec


@cache
def objective_of(flag: str | None) -> str | Objective | None:
    """A built-in objective's name as it is, or the user's own objective."""
    if flag is None or ":" not in flag:
        return flag
    found: Objective = _loaded(flag, Objective)
    return found


@cache
def spec_of(flag: str) -> "Spec":
    if ":" not in flag:
        raise InputError(f"the spec is {quoted(flag)}, but must be MODULE:NAME")
    found: Spec = _loaded(flag, rc.Spec)
    return found


def source_files(*flags: str | None) -> list[str]:
    """The files that flags of the form MODULE:NAME would import from the working folder."""
    sources = [flag.rpartition(":")[0] for flag in flags if flag and ":" in flag]
    return [source if source.endswith(".py") else f"{source.replace('.', '/')}.py" for source in sources]


def _loaded(flag: str, kind: type) -> Any:
    from rangeclust.verify.execution.loading import load_module
    from rangeclust.verify.instances.origin import remember_origin

    source, _, name = flag.rpartition(":")
    try:
        found = getattr(load_module(source), name, None)
    except (Exception, SystemExit) as error:  # the user's module may raise anything
        raise InputError(f"cannot import {quoted(source)}: {type(error).__name__}: {quoted(error, 300)}") from None
    if not isinstance(found, kind):
        raise InputError(f"{quoted(source)} has no rangeclust.{kind.__name__} called {quoted(name)}")
    remember_origin(found, flag)
    return found
