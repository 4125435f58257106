"""The columns, the rows found so far and their multipliers."""

import numpy as np

from pcarb.graphs.graph import Graph, most_successors_first, successors
from pcarb.graphs.mincut import violated_sets
from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.waiting.bounds.spans.chains import Chains, find_chains
from pcarb.methods.waiting.bounds.spans.columns import SpanColumns
from pcarb.methods.waiting.bounds.spans.cycle_rows import add_cycle_rows
from pcarb.methods.waiting.bounds.spans.multipliers import (
    SpanRows,
    ascend,
    keep_rows,
    lagrangian_bound,
)
from pcarb.methods.waiting.bounds.spans.steps import chain_steps, ramp_steps
from pcarb.methods.waiting.bounds.spans.support import support_of
from pcarb.methods.waiting.bounds.spans.walks import gainful_cycles

_MOST_ROWS, _MOST_ENTRIES = 60_000, 30_000_000
# Of the searches for cycles and for sets. Small rounds gain more than full ones.
_MOST_ORIGINS, _MOST_TARGETS = 256, 100
_IDLE_ROUNDS = 3


class SpanRelaxation:
    """The Lagrangian relaxation in which each vertex takes a column, at its lowest span.

    Any solution costs at least `bound` plus the `reduced` costs of its columns. `work` counts basic
    steps, of about a nanosecond each.
    """

    def __init__(
        self, graph: Graph, order: TimeOrder, columns: SpanColumns, random: np.random.Generator
    ) -> None:
        self.graph, self.order = graph, order
        self.columns, self.cost = columns, columns.low.astype(float)
        self.mirrored = np.ascontiguousarray(order.no_later.T)
        self.random = random
        # Memory is taken only as it is filled.
        column, coefficient = np.empty((2, _MOST_ENTRIES), np.int32)
        rhs, scale = np.empty((2, _MOST_ROWS))
        self.rows = SpanRows(np.zeros(_MOST_ROWS + 1, np.int64), column, coefficient, rhs, scale)
        self.multiplier, self.idle = np.zeros(0), np.zeros(0, np.int64)
        self.x, self.work = np.zeros(len(self.cost)), 0.0
        self.evaluate()

    def evaluate(self) -> None:
        self.reduced = self.cost.copy()
        self.bound = lagrangian_bound(self.columns.start, self.rows, self.multiplier, self.reduced)
        self.work += 2 * len(self.cost) + self.rows.start[len(self.multiplier)] + 20_000

    def ascend(self, temperature: float, sweeps: int) -> None:
        vertex = self.columns.vertex
        self.work += 2 * ascend(
            vertex, self.rows, self.multiplier, self.reduced, temperature, sweeps, self.x
        )
        self.evaluate()

    def likeliest_parents(self) -> Ints:
        parent, used = np.full(self.graph.size, -1), np.flatnonzero(self.x > 0.02)
        by_value = used[np.argsort(self.x[used], kind="stable")]
        parent[self.columns.vertex[by_value]] = self.columns.tail[by_value]
        return parent

    def least_costs(self) -> Floats:
        """For each arc, a bound on the solutions that use it, in any column."""
        own = self.columns.arc >= 0
        least = self.reduced[self.columns.start[self.graph.head + 1] - 1]
        np.minimum.at(least, self.columns.arc[own], self.reduced[own])
        return self.bound + least

    def solution(self) -> tuple[Ints, Floats]:
        """The columns that matter, and their values."""
        used = np.flatnonzero(self.x > 1e-3)
        return used, self.x[used]

    def start_from(self, used: Ints, x: Floats) -> None:
        """Forget all rows, to separate a solution that was found elsewhere."""
        self.x[:] = 0
        self.x[used] = x
        self.multiplier, self.idle = self.multiplier[:0], self.idle[:0]

    def copy_of_rows(self) -> SpanRows:
        count, (start, column, coefficient, rhs, scale) = len(self.multiplier), self.rows
        entries = column[: start[count]].copy(), coefficient[: start[count]].copy()
        return SpanRows(
            start[: count + 1].copy(), *entries, rhs[:count].copy(), scale[:count].copy()
        )

    def add_rows(self, new: SpanRows) -> None:
        """If they fit."""
        rows, count, more = self.rows, len(self.multiplier), len(new.rhs)
        first, last = rows.start[count], rows.start[count] + len(new.column)
        if count + more < _MOST_ROWS and last <= _MOST_ENTRIES:
            rows.start[count : count + more + 1] = first + new.start
            rows.column[first:last], rows.coefficient[first:last] = new.column, new.coefficient
            rows.rhs[count : count + more], rows.scale[count : count + more] = new.rhs, new.scale
            self._grow_to(count + more)
            self.work += last - first

    def drop_idle_rows(self) -> None:
        self.idle = np.where(self.multiplier > 0, 0, self.idle + 1)
        keep = np.flatnonzero(self.idle <= _IDLE_ROUNDS)
        if len(keep) < 0.9 * len(self.idle):
            keep_rows(self.rows, keep)
            self.multiplier, self.idle = self.multiplier[keep], self.idle[keep]

    def add_cycles(self, cap: int) -> int:
        """Separate cycles of chains if `cap` is 1, and else of ramps. Returns how many are new."""
        support = support_of(self.columns, self.order, self.x)
        if cap == 1:
            at_most, work = find_chains(support, self.order, None)
            at_least, more = find_chains(support, self.order, self.mirrored)
            steps = chain_steps(support, at_most, at_least)
            self.work += 3 * (work + more)
        else:
            empty = np.zeros((0, 0), np.int64)
            at_most = at_least = Chains(
                self.order.no_later,
                self.order.rank,
                self.order.rank,
                empty.astype(np.float32),
                empty.astype(np.float32),
                empty,
                empty,
            )
            steps = ramp_steps(support, self.order, cap)
        origins = self.random.permutation(np.unique(steps.vertex[steps.forward == 1]))[
            :_MOST_ORIGINS
        ]
        walks, looks = gainful_cycles(support, self.order, steps, cap, origins)
        walks = walks[np.unique((walks * (walks + 7919) ** 2).sum(axis=1), return_index=True)[1]]
        self.work += looks + 1_000_000
        self.work += len(walks) * (10_000 + 40 * len(support.anchor)) + 15 * len(self.x)
        random = self.random.integers(2**62, size=1)
        before = len(self.multiplier)
        return self._grow_to(
            add_cycle_rows(
                self.columns,
                support,
                at_most,
                at_least,
                steps,
                walks,
                self.x,
                self.rows,
                before,
                random,
            )
        )

    def add_sets(self) -> int:
        """Separate the paper's cuts (3)."""
        columns, graph = self.columns, self.graph
        used = np.flatnonzero(self.x > 0.01)
        tail = columns.tail
        arcs, place = np.unique(columns.vertex[used] * graph.size + tail[used], return_inverse=True)
        head, value = arcs // graph.size, np.bincount(place, self.x[used]).astype(float)
        start = head.searchsorted(np.arange(graph.size + 1))
        support = graph._replace(start=start, tail=arcs % graph.size, head=head, cost=value)
        targets = most_successors_first(graph)
        targets = targets[self.random.random(len(targets)) * len(targets) < _MOST_TARGETS]
        count = len(self.multiplier)
        found = violated_sets(support, value, targets, 0.05, 1)
        for target, members in sorted(found, key=lambda cut: len(cut[1]))[: 20 + graph.size // 4]:
            barred = np.zeros(graph.size, bool)
            barred[members] = barred[successors(graph, target)] = True
            own = np.concatenate([np.arange(*columns.start[j : j + 2]) for j in members.tolist()])
            inner = barred[tail[own]]
            if self.x[own[~inner]].sum() > 0.95:
                continue
            # With one column for each vertex the two forms are the same; take the shorter.
            if 2 * inner.sum() < len(own):
                count = self._append(count, own[inner], 1, len(members) - 1)
            else:
                count = self._append(count, own[~inner], -1, -1)
            self.work += 30_000 + 5 * len(own)
        self.work += 200_000 + 25 * len(arcs) * len(targets)
        return self._grow_to(count)

    def _append(self, count: int, members: Ints, coefficient: int, rhs: int) -> int:
        rows, first = self.rows, self.rows.start[count]
        if count == _MOST_ROWS or first + len(members) > _MOST_ENTRIES:
            return count
        last = rows.start[count + 1] = first + len(members)
        rows.column[first:last], rows.coefficient[first:last] = members, coefficient
        rows.rhs[count], rows.scale[count] = rhs, 1
        return count + 1

    def _grow_to(self, count: int) -> int:
        new = count - len(self.multiplier)
        self.multiplier = np.concatenate([self.multiplier, np.zeros(new)])
        self.idle = np.concatenate([self.idle, np.zeros(new, np.int64)])
        return new
