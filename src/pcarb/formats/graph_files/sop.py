"""Sequential ordering (SOP) matrices as instances, under either convention."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.graph_files.sop_matrix import parse_matrix
from pcarb.formats.text import number_text
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_MATRIX_VERTICES, require_size
from pcarb.problem.relations import closure, precedence_matrix

FREE_ROOT = "read as written, the root reaches every inner vertex for free"


def parse_sop(text: str, convention: str = "as-written", cost_seed: int = 0) -> Instance:
    matrix = parse_matrix(text)
    listed = np.ascontiguousarray((matrix == -1).T)
    precedes = closure(listed)
    present = ~precedes.T
    np.fill_diagonal(present, False)
    if convention == "benchmark":
        present &= listed | ~precedes
        _draw_root_costs(matrix, present, cost_seed)
    elif len(matrix) > 2 and not matrix[0, 1:-1].any():
        warn(f"{FREE_ROOT}, so it is trivial; --convention benchmark gives those arcs costs")
    tails, heads = (ends.astype(np.int32) for ends in np.nonzero(present))
    pairs = np.argwhere(precedes).astype(np.int32)
    return Instance(tuple(range(len(matrix))), tails, heads, matrix[present], pairs)


def format_sop(instance: Instance) -> str:
    """The text that reads back, as written, as this instance, less arcs that no tree can use."""
    names = instance.names
    require_size(instance.size, MAX_MATRIX_VERTICES)
    if not instance.is_spanning:
        raise InputError("SOP cannot hold several sources or optional vertices; use JSON")
    if instance.root != 0:
        raise InputError(f"SOP has its root first, but {names[instance.root]!r} is not")
    if [str(name) for name in names] != [str(vertex) for vertex in range(instance.size)]:
        raise InputError("SOP cannot hold vertex names; --drop-names numbers the vertices")
    precedes = precedence_matrix(instance)
    if len(implied := np.argwhere(closure(precedes) & ~precedes)):
        s, t = implied[0]
        raise InputError(
            f"SOP cannot hold precedences that are not transitive: reading it would add ({s}, {t})"
        )
    matrix = np.full(precedes.shape, np.nan)
    matrix[instance.tails, instance.heads] = instance.costs
    matrix[precedes.T] = -1
    np.fill_diagonal(matrix, 0)
    if len(absent := np.argwhere(np.isnan(matrix))):
        tail, head = absent[0]
        raise InputError(f"SOP cannot hold a sparse graph: there is no arc {tail} -> {head}")
    header = [
        f"NAME: {' '.join(instance.name.split())}",
        "TYPE: SOP",
        f"DIMENSION: {instance.size}",
        "EDGE_WEIGHT_TYPE: EXPLICIT",
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX",
        "EDGE_WEIGHT_SECTION",
        str(instance.size),
    ]
    rows = (" ".join(map(number_text, row.tolist())) for row in matrix)
    return "\n".join([*header, *rows, "EOF", ""])


def _draw_root_costs(matrix: NDArray[np.float64], present: NDArray[np.bool_], seed: int) -> None:
    """Replace free arcs from the root, which would make the optimum 0."""
    inner = slice(1, len(matrix) - 1)
    if matrix[0, inner].any():
        return
    dearest = max(1, int(matrix[inner, inner][present[inner, inner]].max(initial=0)))
    for vertex in range(1, len(matrix) - 1):
        digest = hashlib.sha256(f"{seed}:{vertex}".encode("ascii")).digest()
        matrix[0, vertex] = 1 + int.from_bytes(digest[:8], "big") % dearest
