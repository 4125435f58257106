"""A digraph with arc costs, a root and precedence pairs."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcarb.problem.errors import InputError
from pcarb.problem.frames import frame_reader, is_frame
from pcarb.problem.limits import MAX_COST, MAX_VERTICES, cost_fault, require_size
from pcarb.problem.matrices import arcs_of_matrix, as_costs
from pcarb.problem.names import Roots, VertexIndex, distinct, listed
from pcarb.problem.origin import Origin
from pcarb.problem.read_report import ReadReport
from pcarb.problem.successor_sets import SuccessorSets

_PAIR = "a precedence is (before, after)"


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable instance of either problem.

    Vertices are positions in `names`. Arc a runs from `tails[a]` to `heads[a]` at `costs[a]`; arcs
    are kept sorted, without loops, and of parallel ones only the cheapest. A row (s, t) of
    `precedences` says that s precedes t. The graph need not be complete, nor the precedences
    transitive. `coordinates` has a row (x, y) for each vertex, with NaN where it is not
    known, or is None. The rows of `precedences` are listed only when they are first asked for.

    A planner's network may have `other_roots`, which feed from time 0 as the root does. `optional`
    flags the vertices that a tree need not have, and `priorities` has each vertex's class or NaN.
    Both are None if there are none.
    """

    names: tuple[Hashable, ...]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: NDArray[np.float64]
    precedences: NDArray[np.int32]
    root: int = 0
    name: str = "instance"
    origin: Origin = field(default_factory=Origin)
    coordinates: NDArray[np.float64] | None = None
    other_roots: tuple[int, ...] = ()
    optional: NDArray[np.bool_] | None = None
    priorities: NDArray[np.float64] | None = None
    _MAX_COST: ClassVar[float] = MAX_COST
    _MAX_SIZE: ClassVar[int] = MAX_VERTICES

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        require_size(self.size, self._MAX_SIZE)
        if len(set(self.names)) < self.size:
            raise InputError(f"two vertices are named {Counter(self.names).most_common(1)[0][0]!r}")
        self._freeze_roots()
        self._freeze_arcs()
        self._freeze_precedences()
        if self.coordinates is not None:
            points = as_costs(self.coordinates).copy()
            if points.shape != (self.size, 2) or np.isinf(points).any():
                raise InputError(f"the coordinates must be {self.size} rows of two finite numbers")
            self._freeze(coordinates=points)

    @classmethod
    def from_arcs(
        cls,
        arcs: Iterable[tuple[Hashable, Hashable, float]],
        root: Roots,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        vertices: Iterable[Hashable] | None = None,
        name: str = "instance",
        undirected: bool = False,
    ) -> "Instance":
        """Build from (tail, head, cost) triples and (before, after) pairs of vertex names.

        Either may be a data frame, whose columns are found by their names as a file's are.
        Vertices are numbered as in `vertices`, or else in order of first appearance.
        """
        if is_frame(arcs):
            bare = frame_reader().from_frame_of_arcs(arcs, root, vertices).changed(name=name)
        else:
            triples = _rows(arcs, 3, "an arc is (tail, head, cost)")
            if vertices is None:
                vertices = distinct(end for arc in triples for end in arc[:2]) or listed(root)
            names = tuple(vertices)
            ends = _find(names, (end for arc in triples for end in arc[:2]), "an arc")
            costs = as_costs([arc[2] for arc in triples])
            bare = cls(names, ends[::2], ends[1::2], costs, ends[:0], name=name).with_root(root)
        return (bare.both_ways() if undirected else bare).with_precedences(precedences)

    @classmethod
    def from_matrix(
        cls,
        costs: ArrayLike,
        root: Roots | None = None,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        vertices: Sequence[Hashable] | None = None,
        name: str = "instance",
    ) -> "Instance":
        """Build from a square matrix in which `inf` marks an absent arc.

        So does a masked entry, and one that a SciPy sparse matrix does not store. The diagonal is
        ignored. Vertices are named 0, 1, ... unless `vertices` or a data frame's labels name
        them, and the root is the first unless given.
        """
        if is_frame(costs):
            pairs = [] if is_frame(precedences) else (precedences := list(precedences))
            mentioned = [end for pair in _rows(pairs, 2, _PAIR) for end in pair]
            mentioned += listed(root)
            bare = frame_reader().from_frame_of_costs(costs, vertices, mentioned)
        else:
            size, tails, heads, values = arcs_of_matrix(costs)
            names = tuple(range(size) if vertices is None else vertices)
            if len(names) != size:
                raise InputError(f"{len(names)} names were given for {size} vertices")
            bare = cls(names, tails, heads, values, tails[:0])
        rooted = bare if root is None else bare.with_root(root)
        return rooted.with_precedences(precedences).changed(name=name)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        root: Roots,
        precedences: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        weight: str = "weight",
        name: str = "instance",
    ) -> "Instance":
        """Build from a networkx graph whose edges hold their cost under `weight`.

        An undirected edge gives an arc each way. The nodes' attributes `x` and `y`, `lon` and
        `lat`, or `pos` become the coordinates.
        """
        arcs = list(graph.to_directed(as_view=True).edges(data=weight))
        for tail, head, cost in arcs:
            if cost is None:
                raise InputError(f"the edge {tail!r} -> {head!r} has no attribute {weight!r}")
        bare = cls.from_arcs(arcs, root, precedences, vertices=distinct(graph.nodes), name=name)
        points = frame_reader().coordinates_of_nodes(dict(graph.nodes(data=True)), bare)
        return bare.changed(coordinates=points)

    def with_root(self, root: Roots) -> "Instance":
        """The same network with the vertex of this name as its root, or with a list of sources."""
        if not (roots := _find(self.names, listed(root), "the root").tolist()):
            raise InputError("an instance needs a root")
        return self.changed(root=roots[0], other_roots=tuple(roots[1:]))

    def with_served(self, sites: Iterable[Hashable]) -> "Instance":
        """The same network, where a tree needs only these vertices. It may use the others."""
        optional = np.ones(self.size, bool)
        optional[_find(self.names, sites, "a site to serve")] = False
        return self.changed(optional=optional)

    def with_priorities(self, priorities: Mapping[Hashable, float]) -> "Instance":
        """The same network, where a vertex also precedes each that has a higher number here.

        A source feeds from the start, so its number is passed over.
        """
        numbers = np.full(self.size, np.nan)
        numbers[_find(self.names, priorities, "a priority")] = as_costs(list(priorities.values()))
        numbers[list(self.roots)] = np.nan
        return self.with_sets(SuccessorSets.of_ranks(numbers)).changed(priorities=numbers)

    def with_precedences(self, pairs: Iterable[tuple[Hashable, Hashable]]) -> "Instance":
        """The same network with these (before, after) pairs of names too, or a frame of them.

        Either end may be a list of names, and then stands for each of them.
        """
        if is_frame(pairs):
            return self.with_pairs(frame_reader().pairs_in_frame(pairs, self.names))
        sides = [
            end if isinstance(end, list) else [end] for row in _rows(pairs, 2, _PAIR) for end in row
        ]
        found = iter(_find(self.names, chain.from_iterable(sides), "a precedence").tolist())
        ends = [list(islice(found, len(side))) for side in sides]
        blocks = list(zip(ends[::2], ends[1::2], strict=True))
        return self.with_sets(SuccessorSets.of_blocks(self.size, blocks))

    def with_classes(self, *classes: Iterable[Hashable]) -> "Instance":
        """The same network, where each vertex of a class also precedes all of each later class."""
        lists = [list(own) for own in classes]
        later = (list(chain.from_iterable(lists[k + 1 :])) for k in range(len(lists)))
        return self.with_precedences(zip(lists, later, strict=True))  # type: ignore[arg-type]

    def with_pairs(self, positions: ArrayLike) -> "Instance":
        """`with_precedences`, by the vertices' positions."""
        pairs = self._positions(positions, "precedences").reshape(-1, 2)
        return self.with_sets(SuccessorSets.of_pairs(self.size, pairs))

    def with_sets(self, sets: SuccessorSets) -> "Instance":
        return self.changed(precedences=self.successors.joined(sets))

    def changed(self, **changes: Any) -> Self:
        """As `dataclasses.replace`, which would list the precedences."""
        if changes.keys() <= {"origin", "name"}:  # which need no check
            vars(same := object.__new__(type(self))).update(vars(self) | changes)
            return same
        return type(self)(**self.arguments() | changes)

    def renumbered(self, order: NDArray[np.int64], added: Sequence[Hashable] = ()) -> Self:
        """With only these vertices, in this order, and then the `added` ones without arcs."""
        position, size, origin = np.full(self.size, -1), len(order) + len(added), self.origin
        position[order] = np.arange(len(order))
        arcs = (position[self.tails] >= 0) & (position[self.heads] >= 0)

        def moved(values: Any, missing: object) -> Any:
            if values is None:
                return None
            return np.append(values[order], np.full((len(added), *values.shape[1:]), missing), 0)

        return self.changed(
            names=(*map(self.names.__getitem__, order.tolist()), *added),
            tails=position[self.tails[arcs]],
            heads=position[self.heads[arcs]],
            costs=self.costs[arcs],
            precedences=self.successors.renumbered(position, size),
            root=position[self.root],
            other_roots=position[list(self.other_roots)],
            coordinates=moved(self.coordinates, np.nan),
            optional=moved(self.optional, False),
            priorities=moved(self.priorities, np.nan),
            origin=replace(
                origin,
                added=origin.added and origin.added.renumbered(position, size),
                extra_columns=origin.extra_columns and origin.extra_columns.renumbered(position),
            ),
        )

    def arguments(self) -> dict[str, Any]:
        """Those of the constructor."""
        return {own.name: vars(self)[own.name] for own in fields(self)}

    @property
    def successors(self) -> SuccessorSets:
        """The precedences as they are stored."""
        sets: SuccessorSets = vars(self)["precedences"]
        return sets

    def both_ways(self) -> "Instance":
        """The same network with each arc also in the opposite direction."""
        ends = np.concatenate([self.tails, self.heads]), np.concatenate([self.heads, self.tails])
        return self.changed(tails=ends[0], heads=ends[1], costs=np.tile(self.costs, 2))

    @property
    def size(self) -> int:
        """The number of vertices, the root included."""
        return len(self.names)

    @property
    def roots(self) -> tuple[int, ...]:
        """The positions of all sources."""
        return self.root, *self.other_roots

    @property
    def must_be_served(self) -> NDArray[np.bool_]:
        """For each vertex, whether every tree has it."""
        return np.ones(self.size, bool) if self.optional is None else ~self.optional

    @property
    def is_spanning(self) -> bool:
        """Whether it is as in the paper, with one root from which a tree reaches all vertices."""
        return not self.other_roots and self.optional is None

    @property
    def read_report(self) -> ReadReport | None:
        """How it was read from its file or frame, or None if it was built otherwise."""
        return self.origin.read_report

    account = read_report  # its name in release 1.2

    @property
    def precedence_density(self) -> float:
        """`2|R| / (n(n-1))`, as in the paper."""
        return 2 * self.successors.count / max(1, self.size * (self.size - 1))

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
            f"{self.successors.count} precedences>"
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

    def _freeze_roots(self) -> None:
        root, *others = dict.fromkeys(self._positions(self.roots, "the root").tolist())
        vars(self).update(root=root, other_roots=tuple(others))
        if self.optional is not None:
            if (flags := np.array(self.optional, bool)).shape != (self.size,):
                raise InputError(f"optional must have a flag for each of {self.size} vertices")
            flags[[root, *others]] = False
            self._freeze(optional=flags) if flags.any() else vars(self).update(optional=None)

    def _freeze_arcs(self) -> None:
        tails, heads = self._positions(self.tails, "arcs"), self._positions(self.heads, "arcs")
        costs = as_costs(self.costs)
        if not (costs.ndim == 1 and tails.shape == heads.shape == costs.shape):
            raise InputError("tails, heads and costs must be lists of one length")

        if len(invalid := np.flatnonzero(~((costs >= 0) & (costs <= self._MAX_COST)))):
            tail, head, cost = (column[invalid[0]] for column in (tails, heads, costs))
            arc = f"the arc {self.names[tail]!r} -> {self.names[head]!r}"
            raise InputError(f"the cost {cost:g} of {arc} {cost_fault(cost)}")
        keys = self._keys(tails, heads)
        keep = tails != heads
        if np.any(keys[1:] <= keys[:-1]):
            order = np.lexsort((costs, keys))
            tails, heads, costs = tails[order], heads[order], costs[order]
            keys, keep = keys[order], keep[order]
            keep[1:] &= keys[1:] != keys[:-1]
        self._freeze(tails=tails[keep], heads=heads[keep], costs=costs[keep])

    def _freeze_precedences(self) -> None:
        sets = vars(self)["precedences"]
        if not isinstance(sets, SuccessorSets):
            pairs = self._positions(sets, "precedences").reshape(-1, 2)
            _store(self, sets := SuccessorSets.of_pairs(self.size, pairs))
        if len(sets.loops):
            raise InputError(f"vertex {self.names[sets.loops[0]]!r} cannot precede itself")

    def _freeze(self, **arrays: NDArray[Any]) -> None:
        for attribute, array in arrays.items():
            array.flags.writeable = False
            object.__setattr__(self, attribute, array)


def _store(instance: Instance, given: Any) -> None:
    vars(instance)["precedences"] = given


# After the class, where the dataclass would take it for a default.
Instance.precedences = property(lambda self: self.successors.pairs, _store)  # type: ignore[assignment]


class DerivedInstance(Instance):
    """An instance that pcarb has scaled or reduced, which may pass the user's limits."""

    _MAX_COST: ClassVar[float] = np.inf
    _MAX_SIZE: ClassVar[int] = MAX_VERTICES + 2


def _find(names: Sequence[Hashable], ends: Iterable[Hashable], role: str) -> NDArray[np.int32]:
    try:
        return np.fromiter(map(VertexIndex(names).find, ends), np.int32)
    except InputError as error:
        raise InputError(f"{role} names the {error}") from None


def _rows(rows: Iterable[Any], width: int, form: str) -> list[tuple[Any, ...]]:
    result = []
    for row in rows:
        # A dictionary would give its keys, and a set has no order.
        if isinstance(row, str | Mapping | Set) or not hasattr(row, "__len__") or len(row) != width:
            raise InputError(f"{form}, not {row!r}")
        result.append(tuple(row))
    return result
