"""The clauses and the objective, which grow with each core that is found."""

from dataclasses import dataclass, field

import numpy as np

from pcarb.graphs.graph import Graph, precedence_table
from pcarb.kernels.jit import HalfInts, Ints
from pcarb.methods.waiting.bounds.cores.search import rewrite
from pcarb.methods.waiting.bounds.cores.state import LITERALS, NONE, new_solver

_MOST_VARIABLES, _ARENA = 400_000, 30_000_000


class SolverFull(Exception):
    """The solver's arrays are full. The message names what does not fit."""


@dataclass
class Totalizer:
    """A count of true inputs: the variable `at_least[k]` says that there are more than k."""

    size: int
    first: int
    last: int
    halves: tuple["Totalizer", "Totalizer"] | None = None
    at_least: list[int] = field(default_factory=list)


class MaxSatFormula:
    """The clauses and soft variables of the core-guided search.

    Any tree costs at least `bound` plus the number of `soft` variables that it makes true. Each
    variable concerns the vertices from position `first` to `last` of the order of work.
    """

    def __init__(self, graph: Graph, position: Ints) -> None:
        if (
            np.count_nonzero(graph.cost == graph.cost[graph.start[graph.head]])
            > _MOST_VARIABLES / 2
        ):
            raise SolverFull("variables")
        self.graph, self.position = graph, position
        self.solver = new_solver(precedence_table(graph), _MOST_VARIABLES, _ARENA)
        self.first, self.last = np.zeros((2, _MOST_VARIABLES), np.int32)
        self.count, self.bound = 0, 0.0
        self.soft: dict[int, Totalizer | None] = {}
        self._new_clauses: list[int] = []
        self._arcs: list[list[int]] = [[] for _ in range(graph.size)]
        for vertex in np.flatnonzero(np.diff(graph.start)).tolist():
            cheapest = int(graph.cost[graph.start[vertex]])
            self.bound += cheapest
            self._add_level(vertex, cheapest + 1)

    def relax_core(self, core: list[int]) -> None:
        """One of these soft variables is true. Each gives way to the next of its kind."""
        self.bound += 1
        self._add_clause(*(2 * variable for variable in core))
        for variable in core:
            counter, facts = self.soft.pop(variable), self.solver.variable[variable]
            if counter is None:
                self._add_level(int(facts["vertex"]), int(facts["length"]) + 1)
            elif len(counter.at_least) < counter.size:
                self._extend(counter, len(counter.at_least) + 1)
                self.soft[counter.at_least[-1]] = counter

    def count_excess(self, core: list[int]) -> None:
        """Make it cost again if more than the one that was paid for is true."""
        if len(core) > 1:
            counter = self._counter(sorted(core, key=lambda v: self.first[v] + self.last[v]))
            self._extend(counter, 2)
            self.soft[counter.at_least[-1]] = counter

    def harden(self) -> None:
        """Keep only the trees that cost `bound`. Facts make shorter clauses than assumptions."""
        while self.soft:
            self._add_clause(2 * self.soft.popitem()[0] + 1)

    def flush(self, most_glue: int = 0, replay: bool = False) -> bool:
        """Hand the new clauses to the solver. False if there is no tree."""
        literals: HalfInts = np.array(self._new_clauses, np.int32)
        self._new_clauses.clear()
        needed = len(literals) + LITERALS * np.count_nonzero(literals == NONE)
        # The rest is for what the next search learns, which watches its own room.
        if self.solver.counters["filled"][0] + needed > 0.9 * _ARENA:
            raise SolverFull("clauses")
        self.solver.counters["variables"] = self.count
        return rewrite(self.solver, literals, most_glue, replay)

    def _add_level(self, vertex: int, length: int) -> None:
        """A span below `length` needs one of the arcs that cost less."""
        graph, own, arcs = self.graph, self.solver.vertex[vertex], self._arcs[vertex]
        here, below = self.position[vertex], int(own["top"])
        level = own["top"] = self._variable(here, here, vertex, NONE, length)
        self.soft[level] = None
        if below != NONE:
            self.solver.variable["next"][below] = level
            self._add_clause(2 * level + 1, 2 * below)
        # The arcs that the solver has seen, if true, have ruled out only each other.
        earlier = [arc for arc in arcs if self.solver.value[2 * arc] > 0]
        for arc in range(graph.start[vertex] + len(arcs), graph.start[vertex + 1]):
            if graph.cost[arc] >= length:
                break
            arcs.append(self._variable(here, here, vertex, graph.tail[arc], int(graph.cost[arc])))
            self.solver.variable["next"][arcs[-1]], own["first_arc"] = own["first_arc"], arcs[-1]
            if below != NONE:
                self._add_clause(2 * arcs[-1] + 1, 2 * below)
            for other in earlier:
                self._add_clause(2 * arcs[-1] + 1, 2 * other + 1)
        self._add_clause(2 * level, *(2 * arc for arc in arcs))

    def _counter(self, inputs: list[int]) -> Totalizer:
        if len(inputs) == 1:
            return Totalizer(1, self.first[inputs[0]], self.last[inputs[0]], None, inputs)
        left = self._counter(inputs[: len(inputs) // 2])
        right = self._counter(inputs[len(inputs) // 2 :])
        return Totalizer(
            len(inputs), min(left.first, right.first), max(left.last, right.last), (left, right)
        )

    def _extend(self, counter: Totalizer, outputs: int) -> None:
        """A totalizer, built only as far as it is needed."""
        if counter.halves is None:
            return
        for half in counter.halves:
            self._extend(half, outputs)
        left, right = (half.at_least for half in counter.halves)
        for total in range(len(counter.at_least) + 1, min(outputs, counter.size) + 1):
            counter.at_least.append(output := self._variable(counter.first, counter.last))
            for some in range(max(0, total - len(right)), min(total, len(left)) + 1):
                causes = (
                    left[max(0, some - 1) : some] + right[max(0, total - some - 1) : total - some]
                )
                self._add_clause(2 * output, *(2 * cause + 1 for cause in causes))
            for some in range(total):
                if some <= len(left) and total - 1 - some <= len(right):
                    either = left[some : some + 1] + right[total - 1 - some : total - some]
                    self._add_clause(2 * output + 1, *(2 * variable for variable in either))

    def _variable(
        self, first: int, last: int, vertex: int = NONE, tail: int = NONE, length: int = 0
    ) -> int:
        # The search can go one decision deeper than there are variables.
        if self.count + 2 >= _MOST_VARIABLES:
            raise SolverFull("variables")
        index, self.count = self.count, self.count + 1
        self.first[index], self.last[index] = first, last
        decides = vertex == NONE or self.solver.vertex["inside"][vertex]
        self.solver.variable[index] = (
            0,
            0,
            NONE,
            tail != NONE,
            0,
            decides,
            vertex,
            tail,
            length,
            NONE,
            NONE,
        )
        return index

    def _add_clause(self, *literals: int) -> None:
        self._new_clauses += literals
        self._new_clauses.append(NONE)
