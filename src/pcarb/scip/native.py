"""Calls of SCIP's public C interface that take whole arrays.

PySCIPOpt needs one Python call for each variable, which on a dense graph takes longer than the LP.
A variable is known here by its address, which is `Variable.ptr()`.
"""

import ctypes
from collections.abc import Iterable
from ctypes import byref, c_char_p, c_double, c_int, c_uint, c_void_p
from typing import Any, NamedTuple

import numpy as np
import pyscipopt

from pcarb.kernels.jit import Floats, Ints
from pcarb.problem.errors import SolverError

# PySCIPOpt's extension links to SCIP, so this finds the very library that it uses.
_LIBRARY = ctypes.PyDLL(pyscipopt.scip.__file__)
_OKAY = 1
_INFINITY = 1e20


class SparseRow(NamedTuple):
    """A row: `lower` <= the sum of `coefficients` times the variables at `addresses` <= `upper`."""

    addresses: Ints
    coefficients: Floats
    lower: float
    upper: float


def c_function(name: str, *arguments: Any, returns: Any = c_int) -> Any:
    return ctypes.PYFUNCTYPE(returns, *arguments)((name, _LIBRARY))


_P = c_void_p
_values = c_function("SCIPgetSolVals", _P, _P, c_int, _P, _P)
_transformed = c_function("SCIPgetTransformedVars", _P, c_int, _P, _P)
_upper_bound = c_function("SCIPvarGetUbGlobal", _P, returns=c_double)
_set_initial = c_function("SCIPvarSetInitial", _P, c_uint)
_lock = c_function("SCIPaddVarLocksType", _P, _P, c_int, c_int, c_int)
_new_row = c_function(
    "SCIPcreateEmptyRowUnspec", _P, _P, c_char_p, c_double, c_double, c_uint, c_uint, c_uint
)
_fill_row = c_function("SCIPaddVarsToRow", _P, _P, c_int, _P, _P)
_add_row = c_function("SCIPaddRow", _P, _P, c_uint, _P)
_pool_row = c_function("SCIPaddPoolCut", _P, _P)
_release_row = c_function("SCIPreleaseRow", _P, _P)
_new_constraint = c_function(
    "SCIPcreateConsBasicLinear", _P, _P, c_char_p, c_int, _P, _P, c_double, c_double
)
_add_constraint = c_function("SCIPaddCons", _P, _P)
_release_constraint = c_function("SCIPreleaseCons", _P, _P)
_unwrap = ctypes.PYFUNCTYPE(_P, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def pointer_of(scip: Any) -> int:
    return int(_unwrap(scip.to_ptr(give_ownership=False), b"scip"))


def addresses_of(variables: Iterable[Any]) -> Ints:
    return np.array([variable.ptr() for variable in variables], np.int64)


class NativeScip:
    """A PySCIPOpt model, as the C interface sees it. Addresses are those of original variables."""

    def __init__(self, scip: Any) -> None:
        self._scip = pointer_of(scip)

    def values(self, addresses: Ints, solution: c_void_p | None = None) -> Floats:
        """By default in the LP's solution, or in the pseudo solution at a node without an LP."""
        values = np.empty(len(addresses))
        require_okay(
            _values(self._scip, solution, len(values), addresses.ctypes.data, values.ctypes.data)
        )
        return values

    def upper_bounds(self, addresses: Ints) -> Floats:
        """Those that hold at every node of the running solve."""
        own = np.empty_like(addresses)
        require_okay(_transformed(self._scip, len(own), addresses.ctypes.data, own.ctypes.data))
        return np.fromiter(map(_upper_bound, own.tolist()), float, len(own))

    def leave_to_pricing(self, addresses: Ints) -> None:
        """SCIP takes these variables into its LP only once their reduced cost is negative."""
        for address in addresses.tolist():
            require_okay(_set_initial(address, False))

    def lock(self, addresses: Ints, kind: int, count: int) -> None:
        """In both directions."""
        for address in addresses.tolist():
            require_okay(_lock(self._scip, address, kind, count, count))

    def add_constraint(self, row: SparseRow, name: str) -> None:
        scip, made = self._scip, c_void_p()
        require_okay(_new_constraint(scip, byref(made), name.encode(), *_terms(row), *_sides(row)))
        require_okay(_add_constraint(scip, made))
        require_okay(_release_constraint(scip, byref(made)))

    def add_cut(self, row: SparseRow, name: bytes, *, pooled: bool) -> bool:
        """Force a globally valid row into the LP. False if it shows the node to be infeasible."""
        scip, made, infeasible = self._scip, c_void_p(), c_uint()
        require_okay(_new_row(scip, byref(made), name, *_sides(row), False, False, True))
        require_okay(_fill_row(scip, made, *_terms(row)))
        require_okay(_add_row(scip, made, True, byref(infeasible)))
        if pooled and not infeasible:
            require_okay(_pool_row(scip, made))
        require_okay(_release_row(scip, byref(made)))
        return not infeasible


def _terms(row: SparseRow) -> tuple[int, bytes, bytes]:
    return len(row.addresses), row.addresses.tobytes(), row.coefficients.tobytes()


def _sides(row: SparseRow) -> tuple[float, float]:
    return max(row.lower, -_INFINITY), min(row.upper, _INFINITY)


def require_okay(code: int) -> None:
    if code == -1:
        raise MemoryError
    if code != _OKAY:
        raise SolverError(f"a call of SCIP failed with the code {code}")
