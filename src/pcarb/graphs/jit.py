"""Compile a function from its type annotations, at import, so that no clock counts it."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, get_type_hints

import numba
import numpy as np
from numpy.typing import NDArray

Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
Flags = Annotated[NDArray[np.bool_], numba.boolean[::1]]
IntTable = Annotated[NDArray[np.int64], numba.int64[:, ::1]]
ShortTable = Annotated[NDArray[np.int16], numba.int16[:, ::1]]
FloatTable = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
FlagTable = Annotated[NDArray[np.bool_], numba.boolean[:, ::1]]

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


def kernel(function: Function) -> Function:
    """For a function that Python calls. The machine code is cached on disk."""
    return numba.njit(tuple(_numba_types(function)), cache=True)(function)


def helper(function: Function) -> Function:
    """For a function that only kernels in its own file call."""
    return numba.njit(function)


def leaf(function: Function) -> Function:
    """For a helper in a hot loop that allocates nothing, and so needs no reference counts."""
    return numba.njit(_nrt=False)(function)


def _numba_types(annotated: Any) -> list[Any]:
    hints = get_type_hints(annotated, include_extras=True)
    return [_numba_type(hint) for name, hint in hints.items() if name != "return"]


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "__metadata__"):
        return hint.__metadata__[0]
    if hasattr(hint, "_fields"):
        return numba.types.BaseTuple.from_types(_numba_types(hint), hint)
    return _SCALARS[hint]
