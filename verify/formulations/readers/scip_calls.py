"""What PySCIPOpt does not give back, from the public C functions of the SCIP that it has loaded.

SCIP's own files are no way round: they round to 15 digits. All arguments are pointers, as `ptr()` gives them.
"""

import ctypes
from functools import cache
from typing import Any

import pyscipopt

from rangeclust.runtime.errors import InputError

_POINTER = ctypes.c_void_p
_RESULTS: dict[str, Any] = {
    "SCIPvarGetNegationVar": _POINTER,
    "SCIPgetBinaryVarIndicator": _POINTER,
    "SCIPgetExprNonlinear": _POINTER,
    "SCIPgetRhsXor": ctypes.c_uint,
    "SCIPexprGetHdlr": _POINTER,
    "SCIPexprhdlrGetName": ctypes.c_char_p,
    "SCIPexprGetNChildren": ctypes.c_int,
    "SCIPexprGetChildren": ctypes.POINTER(_POINTER),
    "SCIPgetVarExprVar": _POINTER,
    "SCIPgetValueExprValue": ctypes.c_double,
    "SCIPgetConstantExprSum": ctypes.c_double,
    "SCIPgetCoefsExprSum": ctypes.POINTER(ctypes.c_double),
    "SCIPgetCoefExprProduct": ctypes.c_double,
    "SCIPgetExponentExprPow": ctypes.c_double,
}


def call(name: str, *pointers: int) -> Any:
    return _function(name)(*map(_POINTER, pointers))


def address_of(model: Any) -> int:
    unwrap = ctypes.PYFUNCTYPE(_POINTER, ctypes.py_object, ctypes.c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
    return int(unwrap(model.to_ptr(give_ownership=False), b"scip"))


@cache
def _function(name: str) -> Any:
    try:
        function = getattr(ctypes.CDLL(pyscipopt.scip.__file__), name)
    except (OSError, AttributeError):
        raise InputError(f"reading this model needs {name}, which this build of PySCIPOpt does not expose") from None
    function.restype = _RESULTS[name]
    return function
