"""A digraph with arc costs, a root and precedence pairs."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_COST, MAX_MATRIX_VERTICES, cost_fault, require_size


@dataclass(frozen=True)
class Origin:
    """How an instance was read from its file."""

    checksum: str | None = None
    convention: str = "as-written"
    cost_seed: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable instance of either problem.

    Vertices are positions in `names`. Arc a runs from `tails[a]` to `heads[a]` at `costs[a]`; arcs
    are kept sorted, without loops or repeats. A row (s, t) of `precedences` says that s precedes
    t. The graph need not be complete, nor the precedences transitive.
    """

    names: tuple[Hashable, ...]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: NDArray[np.float64]
    precedences: NDArray[np.int32]
    root: int = 0
    name: str = "instance"
    origin: Origin = field(default_factory=Origin)
    _MAX_COST: ClassVar[float] = MAX_COST

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        require_size(self.size)
        if len(set(self.names)) < self.size:
            raise InputError(f"two vertices are named {Counter(self.names).most_common(1)[0][0]!r}")
        object.__setattr__(self, "root", int(self._positions(self.root, "the root")))
        self._freeze_arcs()
        self._freeze_precedences()

    @classmethod
    def from_arcs(
        cls,
        arcs: Iterable[tuple[Hashable, Hashable, float]],
        root: Hashable,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        vertices: Iterable[Hashable] | None = None,
        name: str = "instance",
    ) -> Self:
        """Build from (tail, head, cost) triples and (before, after) pairs of vertex names.

        Vertices are numbered as in `vertices`, or else in order of first appearance.
        """
        triples = _rows(arcs, 3, "an arc is (tail, head, cost)")
        pairs = _rows(precedences, 2, "a precedence is (before, after)")
        if vertices is None:
            vertices = dict.fromkeys(end for arc in triples for end in arc[:2]) or [root]
        names = tuple(vertices)
        position = {vertex: index for index, vertex in enumerate(names)}

        def find(ends: Iterable[Hashable], role: str) -> NDArray[np.int32]:
            try:
                return np.array([position[end] for end in ends], np.int32)
            except KeyError as error:
                raise InputError(f"{role} names the unknown vertex {error.args[0]!r}") from None

        return cls(
            names,
            find((arc[0] for arc in triples), "an arc"),
            find((arc[1] for arc in triples), "an arc"),
            _numbers([arc[2] for arc in triples]),
            find((end for pair in pairs for end in pair), "a precedence"),
            int(find([root], "the root")[0]),
            name,
        )

    @classmethod
    def from_matrix(
        cls,
        costs: ArrayLike,
        root: Hashable | None = None,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        vertices: Sequence[Hashable] | None = None,
        name: str = "instance",
    ) -> Self:
        """Build from a square matrix in which `inf` marks an absent arc.

        The diagonal is ignored. Vertices are named 0, 1, ... unless `vertices` names them, and the
        root is the first unless given.
        """
        matrix = _numbers(costs)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"the cost matrix has shape {matrix.shape}; it must be square")
        require_size(len(matrix), MAX_MATRIX_VERTICES)
        names = tuple(range(len(matrix)) if vertices is None else vertices)
        if len(names) != len(matrix):
            raise InputError(f"{len(names)} names were given for {len(matrix)} vertices")
        bare = cls.from_arcs([], names[0] if root is None else root, precedences, vertices=names)
        present = matrix != np.inf
        np.fill_diagonal(present, False)
        tails, heads = (ends.astype(np.int32) for ends in np.nonzero(present))
        return cls(names, tails, heads, matrix[present], bare.precedences, bare.root, name)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        root: Hashable,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        weight: str = "weight",
        name: str = "instance",
    ) -> Self:
        """Build from a networkx graph whose edges hold their cost under `weight`.

        An undirected edge gives an arc each way.
        """
        arcs = list(graph.to_directed(as_view=True).edges(data=weight))
        for tail, head, cost in arcs:
            if cost is None:
                raise InputError(f"the edge {tail!r} -> {head!r} has no attribute {weight!r}")
        return cls.from_arcs(arcs, root, precedences, vertices=graph.nodes, name=name)

    @property
    def size(self) -> int:
        """The number of vertices, the root included."""
        return len(self.names)

    @property
    def precedence_density(self) -> float:
        """2|R| / (n(n-1)), as in the paper."""
        return 2 * len(self.precedences) / max(1, self.size * (self.size - 1))

    def cost(self, tail: int, head: int) -> float:
        """The cost of the arc between two positions, or `inf` if there is none."""
        return float(self.costs_between([tail], [head])[0]) if 0 <= head < self.size else np.inf

    def costs_between(self, tails: ArrayLike, heads: ArrayLike) -> NDArray[np.float64]:
        """`cost` for many pairs of positions at once."""
        keys = self._keys(tails, heads)
        if not len(self.costs):
            return np.full(len(keys), np.inf)
        arcs = self._arc_keys.searchsorted(keys).clip(max=len(self.costs) - 1)
        return np.where(self._arc_keys[arcs] == keys, self.costs[arcs], np.inf)

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {self.size} vertices, {len(self.costs)} arcs, "
            f"{len(self.precedences)} precedences>"
        )

    @cached_property
    def _arc_keys(self) -> NDArray[np.int64]:
        return self._keys(self.tails, self.heads)

    def _keys(self, first: ArrayLike, second: ArrayLike) -> NDArray[np.int64]:
        """One number for each pair of positions, in the order of the pairs."""
        return np.asarray(first, np.int64) * self.size + np.asarray(second, np.int64)

    def _positions(self, values: ArrayLike, role: str) -> NDArray[np.int32]:
        array = np.asarray(values)
        if array.size and (
            array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= self.size
        ):
            raise InputError(f"{role} must use vertex positions from 0 to {self.size - 1}")
        return array.astype(np.int32)

    def _freeze_arcs(self) -> None:
        tails, heads = self._positions(self.tails, "arcs"), self._positions(self.heads, "arcs")
        costs = _numbers(self.costs)
        if not (costs.ndim == 1 and tails.shape == heads.shape == costs.shape):
            raise InputError("tails, heads and costs must be lists of one length")

        def label(arc: int) -> str:
            return f"the arc {self.names[tails[arc]]!r} -> {self.names[heads[arc]]!r}"

        for arc in np.flatnonzero(~((costs >= 0) & (costs <= self._MAX_COST)))[:1]:
            raise InputError(f"the cost {costs[arc]:g} of {label(arc)} {cost_fault(costs[arc])}")
        keys = self._keys(tails, heads)
        keep = tails != heads
        if np.any(keys[1:] <= keys[:-1]):
            order = np.argsort(keys, kind="stable")
            tails, heads, costs = tails[order], heads[order], costs[order]
            keys, keep = keys[order], keep[order]
            repeated = keys[1:] == keys[:-1]
            for arc in np.flatnonzero(repeated & (costs[1:] != costs[:-1]))[:1]:
                both = f"{costs[arc]:g} and {costs[arc + 1]:g}"
                raise InputError(f"{label(arc)} is given twice, with costs {both}")
            keep[1:] &= ~repeated
        self._freeze(tails=tails[keep], heads=heads[keep], costs=costs[keep])

    def _freeze_precedences(self) -> None:
        pairs = self._positions(self.precedences, "precedences").reshape(-1, 2)
        for vertex in pairs[pairs[:, 0] == pairs[:, 1], 0][:1]:
            raise InputError(f"vertex {self.names[vertex]!r} cannot precede itself")
        keys = self._keys(*pairs.T)
        if np.any(keys[1:] <= keys[:-1]):
            pairs = pairs[np.unique(keys, return_index=True)[1]]
        self._freeze(precedences=pairs)

    def _freeze(self, **arrays: NDArray[Any]) -> None:
        for attribute, array in arrays.items():
            array.flags.writeable = False
            object.__setattr__(self, attribute, array)


def _rows(rows: Iterable[Any], width: int, form: str) -> list[tuple[Any, ...]]:
    result = []
    for row in rows:
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != width:
            raise InputError(f"{form}, not {row!r}")
        result.append(tuple(row))
    return result


def _numbers(values: ArrayLike) -> NDArray[np.float64]:
    try:
        return np.asarray(values, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"costs must be numbers: {error}") from None
