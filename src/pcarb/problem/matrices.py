"""The arcs of a cost matrix, whether it is an array, a masked one or one of SciPy's sparse ones."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcarb.problem.errors import InputError, warn
from pcarb.problem.limits import MAX_MATRIX_VERTICES, require_size


def arcs_of_matrix(
    costs: Any,
) -> tuple[int, NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]:
    """The number of vertices, and the tails, heads and costs."""
    is_sparse = hasattr(costs, "tocoo")
    if np.ma.isMaskedArray(costs):
        costs = np.where(np.ma.getmaskarray(costs), np.inf, as_costs(costs.filled(0)))
    matrix = costs if is_sparse else as_costs(costs)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the cost matrix has shape {matrix.shape}; it must be square")
    size = matrix.shape[0]
    if is_sparse:
        stored = costs.tocsr().tocoo()
        tails, heads, values = stored.row, stored.col, as_costs(stored.data)
        kept = (values != np.inf) & (tails != heads)
        return size, tails[kept].astype(np.int32), heads[kept].astype(np.int32), values[kept]
    require_size(size, MAX_MATRIX_VERTICES)
    present = matrix != np.inf
    np.fill_diagonal(present, False)
    tails, heads = (ends.astype(np.int32) for ends in np.nonzero(present))
    values = matrix[present]
    warn_of_zeros(size, values, "write inf")
    return size, tails, heads, values


def warn_of_zeros(size: int, costs: ArrayLike, advice: str) -> None:
    """Many programs write 0 where there is no arc, which leaves no cell empty."""
    count, free = np.size(costs), np.count_nonzero(np.equal(costs, 0))
    if count == size * (size - 1) and free > count / 5:
        warn(f"{free} cells of the matrix are 0, and so are free arcs. For no arc, {advice}")


def as_costs(values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"costs must be numbers: {error}") from None
