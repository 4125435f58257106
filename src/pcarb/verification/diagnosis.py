"""Find the rows by which a formulation loses a best tree.

The failing run is made again, with each row of its separators kept. With x fixed to that tree, rows
are then dropped for as long as the model still values it too highly.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pyscipopt import SCIP_PARAMSETTING, ExprCons, quicksum

from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.run import Run, best_timed
from pcarb.runner.execute import execute
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings
from pcarb.scip.big_m import largest_number
from pcarb.scip.driver import build_formulation
from pcarb.scip.formulation import SET_CUTS, Formulation
from pcarb.scip.rows import Cut

# A tree may seem dearer by this share of the model's largest number, through tolerances alone.
_NOISE = 1e-5
_MOST_ROWS_SHOWN = 6


class Row(NamedTuple):
    """A linear row by its variables' indices. `separator` is None for one of `build`."""

    separator: str | None
    terms: tuple[tuple[int, float], ...]
    lower: float
    upper: float


@dataclass(frozen=True)
class Diagnosis:
    """Rows that cut a best tree off, as text. None can be dropped; without any, the objective does.

    `factor` is that of the model's costs over the instance's.
    """

    separators: list[str]
    rows: list[str]
    tree: Solution
    factor: float

    def lines(self, instance: Instance) -> Iterator[str]:
        names, tree = instance.names, self.tree
        if self.separators:
            named = " and ".join(map(repr, self.separators))
            verb = "s {} cut" if self.separators[1:] else " {} cuts"
            yield f"The separator{verb.format(named)} off a best tree with:"
        elif self.rows:
            yield "These rows of build() together cut off a best tree:"
        else:
            yield "The objective, or a variable's bound, makes a best tree too dear."
        yield from (f"    {row}" for row in self.rows[:_MOST_ROWS_SHOWN])
        if more := self.rows[_MOST_ROWS_SHOWN:]:
            yield f"    and {len(more)} more"
        if self.factor != 1:
            yield f"The model sees the costs times {self.factor:.6g}."
        yield f"That tree costs {tree.objective:.12g}:"
        for vertex, (cost, wait) in enumerate(
            zip(tree.arc_costs(instance), tree.waits(instance), strict=True)
        ):
            if (above := tree.parent[vertex]) >= 0:
                times = (
                    f", waits {wait:g}, entered at {tree.entry_time[vertex]:g}"
                    if tree.entry_time
                    else ""
                )
                yield f"    {names[above]} -> {names[vertex]}: costs {cost:g}{times}"


def diagnose(
    model: Model, instance: Instance, settings: Settings, parent: Sequence[int]
) -> Diagnosis | None:
    """None if the model's rows and objective leave this tree its cost."""
    tree, failed = (
        best_timed(instance, parent, model.problem == PCMCA_WT),
        _logged_run(model, instance, settings),
    )
    if tree is None or failed is None:
        return None
    fixed = _FixedTree(failed.run, model, parent)
    separated = list(dict.fromkeys(_separated_rows(failed)))
    ours = [row for row in separated if row.separator == SET_CUTS]
    others = [row for row in separated if row.separator != SET_CUTS]
    for trusted, suspects in (
        ([], fixed.own_rows),
        (fixed.own_rows, ours),
        (fixed.own_rows + ours, others),
    ):
        if fixed.is_lost(trusted + suspects):
            guilty = _needed(fixed, trusted, _of_the_faulty(fixed, trusted, suspects))
            separators = list(dict.fromkeys(row.separator for row in guilty if row.separator))
            rows = [fixed.text(row) for row in sorted(guilty, key=fixed.unused_arcs, reverse=True)]
            return Diagnosis(separators, rows, tree, 1 / failed.run.unscale(1.0))
    return None


def _of_the_faulty(fixed: "_FixedTree", trusted: list[Row], suspects: list[Row]) -> list[Row]:
    """A wrong row may only bite beside right ones, which then join the `trusted`, in place.

    Without the faulty separator the tree has its very cost, and without a needed one it has less.
    """
    for name in dict.fromkeys(row.separator for row in suspects if row.separator):
        if fixed.is_lost(trusted + (own := [row for row in suspects if row.separator == name])):
            return own
    for name in dict.fromkeys(row.separator for row in suspects if row.separator):
        rest = [row for row in suspects if row.separator != name]
        if abs(fixed.excess(trusted + rest)) <= fixed.noise:
            trusted += rest
            return [row for row in suspects if row.separator == name]
    return suspects


def _needed(fixed: "_FixedTree", trusted: list[Row], suspects: list[Row]) -> list[Row]:
    """Drop them in ever smaller blocks."""
    step = len(suspects)
    while step:
        start = 0
        while start < len(suspects):
            rest = suspects[:start] + suspects[start + step :]
            suspects, start = (
                (rest, start) if fixed.is_lost(trusted + rest) else (suspects, start + step)
            )
        step = min(step // 2, len(suspects))
    return suspects


def _logged_run(model: Model, instance: Instance, settings: Settings) -> Formulation | None:
    built: list[Formulation] = []

    def build(formulation: Formulation) -> None:
        assert model.build
        model.build(formulation)
        built.append(formulation)
        for separator in formulation.separators.own:
            separator.log = []

    with suppress(Exception):  # which is the fault that is being traced
        execute(instance, replace(model, build=build), settings)
    return built[-1] if built else None


def _separated_rows(formulation: Formulation) -> Iterator[Row]:
    index = {variable.ptr(): variable.getIndex() for variable in formulation.scip.getVars()}
    x = [variable.getIndex() for variable in formulation.x.values()]
    for separator in formulation.separators.own:
        for row in separator.log or ():
            if isinstance(row, Cut):
                terms = [(x[arc], 1.0) for arc in row.arcs]
            else:
                terms = [
                    (index[at], c)
                    for at, c in zip(row.addresses.tolist(), row.coefficients.tolist(), strict=True)
                ]
            yield Row(separator.name, tuple(terms), row.lower, row.upper)


class _FixedTree:
    """A fresh copy of a run's formulation with x fixed to a tree, under any choice of rows."""

    def __init__(self, failed: Run, model: Model, parent: Sequence[int]) -> None:
        assert model.build
        run = replace(failed, deadline=math.inf, on_progress=lambda run: None, verbose=False)
        run.graph = failed.graph
        self._formulation = build_formulation(run, model.build)
        scip = self.scip = self._formulation.scip
        self.variables = {variable.getIndex(): variable for variable in scip.getVars()}
        linear = [row for row in scip.getConss() if row.getConshdlrName() == "linear"]
        self.own_rows, self._added = list(map(self._row, linear)), linear
        x = self._formulation.x
        self._unused = {x[i, j].getIndex() for i, j in x if parent[j] != i}
        for i, j in x:
            scip.addCons(x[i, j] == (parent[j] == i))
        scip.setPresolve(SCIP_PARAMSETTING.DEFAULT)
        tree = best_timed(run.instance, parent, run.problem == PCMCA_WT)
        self.cost = tree.objective if tree else math.inf
        self.noise = _NOISE * max(largest_number(run.graph, run.problem), 1)

    def is_lost(self, rows: Sequence[Row]) -> bool:
        return self.excess(rows) > self.noise

    def excess(self, rows: Sequence[Row]) -> float:
        """How much more than its cost the tree is worth under these rows."""
        scip = self.scip
        scip.freeTransform()
        for constraint in self._added:
            scip.delCons(constraint)
        self._added = [scip.addCons(self._constraint(row)) for row in rows]
        scip.optimize()
        if scip.getStatus() == "optimal":
            return float(scip.getObjVal() - self.cost)
        return math.inf if scip.getStatus() == "infeasible" else -math.inf

    def unused_arcs(self, row: Row) -> int:
        """A row that binds though its arc is not in the tree is the likeliest to be wrong."""
        return sum(index in self._unused for index, _ in row.terms)

    def text(self, row: Row) -> str:
        factors = ((f"{c:+.6g} ", self.variables[index].name) for index, c in row.terms if c)
        terms = (f"{c[0]} {c[1:] * (c[1:] != '1 ')}{name}" for c, name in factors)
        total = " ".join(terms).removeprefix("+ ") or "0"
        lower, upper = (f"{side + 0.0:.6g}" for side in (row.lower, row.upper))
        if math.isinf(row.lower) or math.isinf(row.upper):
            return f"{total} <= {upper}" if math.isinf(row.lower) else f"{total} >= {lower}"
        return f"{total} == {lower}" if lower == upper else f"{lower} <= {total} <= {upper}"

    def _row(self, constraint: Any) -> Row:
        scip = self.scip
        indices = (variable.getIndex() for variable in scip.getConsVars(constraint))
        sides = scip.getLhs(constraint), scip.getRhs(constraint)
        lower, upper = (side * math.inf if scip.isInfinity(abs(side)) else side for side in sides)
        return Row(
            None, tuple(zip(indices, scip.getConsVals(constraint), strict=True)), lower, upper
        )

    def _constraint(self, row: Row) -> Any:
        total = quicksum(c * self.variables[index] for index, c in row.terms)
        return ExprCons(total, max(row.lower, -1e20), min(row.upper, 1e20))
