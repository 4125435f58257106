"""What a model's `build` function writes its equations into."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from pyscipopt import Expr, Variable, quicksum

from pcarb.problem.errors import SolverError
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run
from pcarb.scip.big_m import big_m
from pcarb.scip.deferred_rows import DeferringModel
from pcarb.scip.heuristic import RoundingHeuristic
from pcarb.scip.rows import (
    NamedSeparator,
    RowSeparator,
    Separator,
    Separators,
    name_of,
    violated_rows,
)
from pcarb.scip.separators import set_separator
from pcarb.scip.wait_cuts import WaitCuts

Arc = tuple[int, int]
Key = TypeVar("Key", bound=Hashable)

SET_CUTS = "set cuts"
# Measured on mcf up to its first LP, Python's objects included.
_MB_PER_VARIABLE_OR_ROW = 0.006
_PUNCTUATION = re.compile(r"[\W_]+", re.ASCII)
# Readers of LP files take such a start of a name for a number.
_LIKE_A_NUMBER = re.compile(r"[^a-z]|e\d|inf|nan|$", re.IGNORECASE)


class Formulation:
    """A SCIP model in the making, with the instance in the paper's notation.

    `vertices`, `root` and `non_root` are V, r and V without r. `options` are the module's, with a
    variant's changes. `scip` is the PySCIPOpt model, and `run` the `Run`.

    `arcs` leaves out what the paper assumes away: arcs into the root, and (t, s) for (s, t) in R.
    Where costs span a wide range, it also leaves out arcs that are too dear for any best tree.
    Every method that builds watches the time limit.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.options = run.options
        self.scip = DeferringModel()
        self.scip.hideOutput()
        self.root = run.graph.root
        self.vertices = range(run.graph.size)
        self.non_root = [j for j in self.vertices if j != self.root]
        self.x: dict[Arc, Any] = {}
        self.separators = Separators()
        self.heuristic = RoundingHeuristic()
        # Each one's name, whether it is in units of cost, and its variables by their keys.
        self.families: list[tuple[str, bool, dict[Any, Any]]] = []
        self.hooks: list[Callable[[], object]] = []
        self.build_seconds = 0.0

    @cached_property
    def arcs(self) -> list[Arc]:
        """Pairs (tail, head), sorted by head."""
        # The pairs share one Python object for each vertex.
        graph, vertices = self.run.graph, np.array(self.vertices, object)
        return list(zip(vertices[graph.tail], vertices[graph.head], strict=True))

    @cached_property
    def cost(self) -> dict[Arc, float]:
        """By arc, in the model's scaled units."""
        return dict(zip(self.arcs, self.run.graph.cost.tolist(), strict=True))

    @cached_property
    def precedences(self) -> list[tuple[int, int]]:
        """R, as pairs (s, t) in which s precedes t."""
        return [(s, t) for s, t in self.run.instance.precedences.tolist()]

    @cached_property
    def big_m(self) -> float:
        """The paper's nearest-neighbour M."""
        return big_m(self.run.graph)

    def arcs_into(self, j: int) -> list[Arc]:
        """The part of `arcs` that enters j."""
        start = self.run.graph.start
        return self.arcs[start[j] : start[j + 1]]

    def require_room(self, variables_and_rows: float) -> None:
        """End the run as `too_large` if a model of this size cannot fit in memory."""
        self.run.require_memory(variables_and_rows * _MB_PER_VARIABLE_OR_ROW)

    def variables(
        self, name: str, keys: Iterable[Key], *, binary: bool = False, time: bool = False
    ) -> dict[Key, Any]:
        """A variable >= 0 for each key. Binary ones are relaxed at the level `lp`.

        Say that they are a `time`, or a cost, and an LP point has them in the user's units.
        """
        kind = "B" if binary and self.run.relaxation != "lp" else "C"
        variables, stem = {}, f"v_{name}" if _LIKE_A_NUMBER.match(name) else name
        for key in keys:
            self.run.check_time()
            variables[key] = self.scip.addVar(_name(stem, key), kind, 0, 1 if binary else None)
        self.families.append((name, time, variables))
        return variables

    def add(self, constraints: Iterable[Any]) -> None:
        """Add each constraint of a list or a generator. The engine may defer short ones."""
        # Rows such as y <= x are tight all over, and take hundreds of rounds to come in. That
        # gives early bounds, for which the level `lp` has no use.
        only_big_m = self.run.relaxation == "lp"
        for constraint in constraints:
            self.run.check_time()
            if self.run.plain_scip or not self.scip.deferred.take(constraint, only_big_m):
                self.scip.addCons(constraint)

    def minimise(self, objective: Any) -> None:
        """Set the objective, which must be the problem's own."""
        self.scip.setObjective(objective)

    def arc_variables(self) -> dict[Arc, Any]:
        """Binary x[i, j], with one arc into each vertex but the root. The tree is read from x."""
        x = self.x = self.variables("x", self.arcs, binary=True)
        self.add(quicksum(x[arc] for arc in self.arcs_into(j)) == 1 for j in self.non_root)
        return x

    def arc_cost(self) -> Any:
        """The sum of c[i, j] x[i, j]."""
        # The dictionary is large, so it is not made for this. If it exists, it may be edited.
        listed = zip(self.arcs, self.run.graph.cost.tolist(), strict=True)
        costs = self.cost.items() if "cost" in vars(self) else listed
        return Expr({term: cost for arc, cost in costs for term in self.x[arc].terms})

    def add_separator(self, separator: Separator, *, name: str | None = None) -> None:
        """Require the rows that `separator` yields when given x as an array over `arcs`.

        It yields a `Cut` for sums that are violated by more than 1e-5, and for no others. It must
        yield one for each integer point that is to be rejected. This is faster than
        `add_row_separator`. Statistics and `pcarb verify` use the `name`, or else the function's.
        """
        self.separators.add(NamedSeparator(name or name_of(separator), separator, on_arcs=True))

    def add_row_separator(
        self, separator: RowSeparator, *, lazy: bool = True, name: str | None = None
    ) -> None:
        """Add the linear constraints that `separator` yields when given the `Values` of a point.

        They may hold any variables, and those that the point satisfies are passed over. Lazy rows
        are part of the model: an integer point that breaks one must get it. With `lazy=False` they
        only strengthen the LP, and the model must be right without them.
        """
        rows = partial(violated_rows, separator)
        self.separators.add(NamedSeparator(name or name_of(separator), rows, lazy=lazy))

    def add_set_cuts(self) -> None:
        """Require the paper's inequalities (3), which make x a tree that keeps the precedences."""
        self.add_separator(set_separator(self.run.graph), name=SET_CUTS)

    def add_cycle_cuts(self, w: Mapping[int, Any]) -> None:
        """Strengthen the LP by the cycle cuts of `cycle`. The model must be right without them.

        `w` has a variable or an expression for each vertex but the root. In some best solution,
        each must be at least the time between arriving at that vertex and entering it.
        """
        self._add_ours("cycle cuts", self._wait_cuts(w).cycle_rows)

    def add_path_cuts(self, w: Mapping[int, Any]) -> None:
        """Likewise by its path cuts, at the root, on up to 2,500 vertices and 40,000 arcs."""
        self._add_ours("path cuts", self._wait_cuts(w).path_rows)

    def after_solve(self, hook: Callable[[], object]) -> None:
        """Call this once SCIP has ended, also at a limit, as to fill `run.statistics`."""
        self.hooks.append(hook)

    def time_variables(self) -> dict[int, Any]:
        """Entry times d, which start at 0, follow the tree's arcs and keep the precedences."""
        x, c, big_m = self.x, self.cost, self.big_m
        d = self.variables("d", self.vertices, time=True)
        self.add([d[self.root] == 0])
        self.add(d[j] >= d[i] - big_m + (big_m + c[i, j]) * x[i, j] for i, j in self.arcs)
        pairs = self.precedences if self.run.plain_scip else self.run.timing_pairs.tolist()
        self.add(d[t] >= d[s] for s, t in pairs)
        return d

    def wait_variables(self, d: dict[int, Any]) -> dict[int, Any]:
        """Waits w: at least the time between arriving at a vertex and entering it."""
        x, c, big_m = self.x, self.cost, self.big_m
        w = self.variables("w", self.vertices, time=True)
        self.add(w[j] >= d[j] - d[i] - big_m + (big_m - c[i, j]) * x[i, j] for i, j in self.arcs)
        return w

    def _add_ours(self, name: str, rows: Callable[[], Iterable[Any]]) -> None:
        self.separators.add(NamedSeparator(name, lambda _: rows(), lazy=False, needs_lp=True))

    def _wait_cuts(self, w: Mapping[int, Any]) -> WaitCuts:
        if self.run.problem != PCMCA_WT or not self.x:
            raise SolverError("cycle and path cuts need pcmca-wt, and arc_variables() before them")
        if missing := [j for j in self.non_root if j not in w]:
            raise SolverError(f"cycle and path cuts need a wait for the vertex {missing[0]}")
        derived = [j for j in self.non_root if not isinstance(w[j], Variable)]
        own = (
            self.variables(f"wait{len(self.separators.own)}", derived, time=True) if derived else {}
        )
        self.add(own[j] == w[j] for j in derived)
        waits = [None if j == self.root else own.get(j, w[j]) for j in self.vertices]
        return WaitCuts(self.run, self.scip, list(self.x.values()), waits)


def _name(stem: str, key: Hashable) -> str:
    """One that an LP file can hold. Most keys are arcs, which need no search for punctuation."""
    name = f"{stem}_{'_'.join(map(str, key)) if type(key) is tuple else key}"
    return (
        name if name.isascii() and name.isidentifier() else _PUNCTUATION.sub("_", name).rstrip("_")
    )
