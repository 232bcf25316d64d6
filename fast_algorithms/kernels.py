"""One source, two ways to run it.

A kernel is a plain function over arrays. Compiled by numba, it works on int64 and float64. Interpreted, it
needs no compiler, which suits small inputs, and it takes Python ints of any size.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, TypeVar, cast

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

_forced: ContextVar[bool] = ContextVar("forced", default=False)
_compiled: dict[Callable[..., Any], Any] = {}
_unregistered: dict[Callable[..., Any], bool] = {}  # whether each is to be inlined


def helper(function: Kernel) -> Kernel:
    """Mark a function that kernels call. It must be in their folder: the cache watches only that."""
    _unregistered[function] = False
    return function


def inlined_helper(function: Kernel) -> Kernel:
    """A helper that is called often with many arrays: a real call would count a reference to each of them."""
    _unregistered[function] = True
    return function


@contextmanager
def as_if_large() -> Iterator[None]:
    """Send small inputs down the paths of large ones, so that brute force can check those too."""
    token = _forced.set(True)
    try:
        yield
    finally:
        _forced.reset(token)


def forced() -> bool:
    return _forced.get()


def runner(kernel: Kernel, *, large: bool, fits: bool = True) -> Kernel:
    """The compiled kernel if the input `fits` machine numbers and is worth loading it for (or it is loaded)."""
    if fits and (large or forced()) and kernel not in _compiled:
        _compiled[kernel] = _compile(kernel)
    return cast(Kernel, _compiled.get(kernel, kernel)) if fits else kernel


def _compile(kernel: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    from rangeclust.fast_algorithms.compiling import watch_compiling
    from rangeclust.fast_algorithms.kernel_cache import ForgivingCache

    if not _compiled:
        watch_compiling(_compiled.values())
    while _unregistered:
        function, inlined = _unregistered.popitem()
        register_jitable(forceinline=inlined)(function)
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(kernel)
    with suppress(RuntimeError, OSError):  # no folder is writable
        compiled._cache = ForgivingCache(kernel)  # what `cache=True` does, which takes no other class
    return compiled
