"""Compile a function from its type annotations, at import, so that no clock counts it.

Kernels are plain loops. numba compiles each numpy function, list or slice assignment that they
use from its source, which can take longer than the kernel itself.
"""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, get_type_hints

import numba
import numpy as np
from numba.extending import register_jitable, typeof_impl
from numpy.typing import NDArray

from pcarb.kernels.cache import load_or_compile

Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
Flags = Annotated[NDArray[np.bool_], numba.boolean[::1]]
IntTable = Annotated[NDArray[np.int64], numba.int64[:, ::1]]
Shorts = Annotated[NDArray[np.int16], numba.int16[::1]]
ShortTable = Annotated[NDArray[np.int16], numba.int16[:, ::1]]
SingleTable = Annotated[NDArray[np.float32], numba.float32[:, ::1]]
Indices = Annotated[NDArray[np.uint32], numba.uint32[::1]]
HalfInts = Annotated[NDArray[np.int32], numba.int32[::1]]
FloatTable = Annotated[NDArray[np.float64], numba.float64[:, ::1]]
FlagTable = Annotated[NDArray[np.bool_], numba.boolean[:, ::1]]

# Indexing with an unsigned number spares numba the check for a negative one.
index: Any = np.uint64
# numba makes a float of an unsigned number that meets a signed one.
signed: Any = np.int64

Function = TypeVar("Function", bound=Callable[..., Any])

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {"no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """For a function that Python calls. The machine code is cached on disk."""
    return load_or_compile(function, tuple(_numba_types(function)), _OPTIONS)


def helper(function: Function) -> Function:
    """For a function that only kernels call."""
    return register_jitable(**_OPTIONS)(function)


def leaf(function: Function) -> Function:
    """For a helper that allocates nothing, and so needs no reference counts."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


def inline(function: Function) -> Function:
    """For a leaf so short that passing its arguments would cost more than its work."""
    return register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function)


@helper
def ints(size: int, value: int) -> Ints:
    array = np.empty(size, np.int64)
    for position in range(size):
        array[position] = value
    return array


@helper
def floats(size: int, value: float) -> Floats:
    array = np.empty(size, np.float64)
    for position in range(size):
        array[position] = value
    return array


@inline
def larger(one: float, other: float) -> float:
    return one if one > other else other


@inline
def smaller(one: float, other: float) -> float:
    return one if one < other else other


@inline
def uniform(state: Ints) -> float:
    """The next random number in [0, 1) from the generator whose state is `state[0]`."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 24) & 0xFFFFFFFFFF) / 1099511627776.0


def _numba_types(annotated: Any) -> list[Any]:
    hints = get_type_hints(annotated, include_extras=True)
    return [_numba_type(hint) for name, hint in hints.items() if name != "return"]


def _numba_type(hint: Any) -> Any:
    if hasattr(hint, "__metadata__"):
        kind = hint.__metadata__[0]
        return numba.from_dtype(kind)[::1] if isinstance(kind, np.dtype) else kind
    if hasattr(hint, "_fields"):
        # numba would find this out at the first call, in about a millisecond for each class.
        typeof_impl.register(hint, typeof_impl.dispatch(tuple))
        return numba.types.BaseTuple.from_types(_numba_types(hint), hint)
    return _SCALARS[hint]
