"""A run's result under the user's own vertex names."""

from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pcarb.formats.file_names import format_of
from pcarb.formats.solutions.plan import Plan, SolveClaims
from pcarb.formats.solutions.point_table import NamedPoint, asks_for_point, write_point
from pcarb.formats.solutions.solution_file import write_plan
from pcarb.formats.text import PathLike
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.records.record import Record
from pcarb.records.statistics import all_figures

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Result:
    """What `solve` returns. `instance` is what was solved, and `record` the run's `Record`.

    At the levels `lp` and `root`, `point` is the last LP's solution. It has each variable that is
    not 0, by its name and a tuple of the user's vertices, as in `point["x"]["a", "b"]`.
    """

    instance: Instance
    record: Record
    point: NamedPoint | None = None

    @property
    def status(self) -> str:
        """How the run ended, such as "optimal", "infeasible" or "time_limit"."""
        return self.record.status

    @property
    def objective(self) -> float | None:
        """The cost of the best checked tree, waits included."""
        return self.record.objective

    @property
    def bound(self) -> float | None:
        """No tree costs less."""
        return self.record.bound

    @property
    def gap(self) -> float | None:
        """(objective - bound) / objective."""
        return self.record.gap

    @property
    def statistics(self) -> dict[str, Any]:
        """The model's own figures, and for a formulation its size, times and `separators`."""
        return all_figures(self.record.statistics, self.record.scip_statistics)

    @property
    def solution(self) -> Solution | None:
        """The best tree by vertex position, as `check` and `draw` take it."""
        record = self.record
        if record.parent is None or record.objective is None:
            return None
        return Solution(record.parent, record.objective, record.entry_time)

    @property
    def parent(self) -> dict[Hashable, Hashable] | None:
        """The parent of each vertex but the roots, and the optional ones that are not used."""
        names = self.instance.names
        tree = self.record.parent
        return None if tree is None else {names[j]: names[i] for j, i in enumerate(tree) if i >= 0}

    @property
    def source(self) -> dict[Hashable, Hashable] | None:
        """The root that serves each vertex of the tree."""
        if self.solution is None:
            return None
        names, roots = self.instance.names, self.solution.sources(self.instance)
        return {names[vertex]: names[root] for vertex, root in enumerate(roots) if root >= 0}

    @property
    def entry_time(self) -> dict[Hashable, float] | None:
        """The time at which each vertex is entered. None for PCMCA."""
        times = self.record.entry_time
        return None if times is None else dict(zip(self.instance.names, times, strict=True))

    @property
    def waiting_time(self) -> dict[Hashable, float] | None:
        """The time between the flow's arrival at each vertex and its entry."""
        if self.record.entry_time is None:
            return None
        return dict(zip(self.instance.names, self._tree().waits(self.instance), strict=True))

    def to_frame(self, own_columns: bool = False) -> "pl.DataFrame":
        """A row for each vertex: its parent and arc cost, and for PCMCA-WT its two times.

        :param own_columns: Add the other columns of the table's row for each arc.
        """
        import polars as pl

        columns = plan_of(self).tree(own_columns)
        for title, cells in columns.items():
            kinds = {type(cell) for cell in cells if cell is not None}
            if len(kinds) > 1:
                plain = float if kinds == {int, float} else str
                columns[title] = [None if cell is None else plain(cell) for cell in cells]
        return pl.DataFrame(columns)

    def to_networkx(self) -> Any:
        """The tree as a DiGraph, with `weight` on its arcs and any times on its vertices."""
        import networkx as nx

        tree, names = self._tree(), self.instance.names
        graph = nx.DiGraph(name=self.instance.name, root=names[self.instance.root])
        graph.add_nodes_from(self.source or ())
        if self.instance.other_roots:
            nx.set_node_attributes(graph, self.source, "source")
        for j, (i, cost) in enumerate(zip(tree.parent, tree.arc_costs(self.instance), strict=True)):
            if i >= 0:
                graph.add_edge(names[i], names[j], weight=cost)
        if tree.entry_time is not None:
            nx.set_node_attributes(graph, self.entry_time, "entry_time")
            nx.set_node_attributes(graph, self.waiting_time, "waiting_time")
        return graph

    def save(self, path: PathLike) -> None:
        """As `write_solution`, with the status and the bound where the format can hold them.

        A CSV file gets the `point` instead at the level `lp`, and at `root` if its name ends as
        point.csv does.
        """
        if asks_for_point(path, self.record.relaxation) and format_of(Path(path)) == "table":
            write_point(self._point(), path)
        else:
            write_plan(plan_of(self), path)

    def draw(self, ax: "Axes | None" = None, *, view: str | None = None) -> "Figure":
        """As `pcarb.draw`. The view "point" has the LP's arcs, and is the default at `lp`."""
        if view == "point" or (view is None and self.record.relaxation == "lp"):
            from pcarb.drawing.point import draw_point

            record, bound = self.record, f"{self.bound or 0:.10g}"
            title = f"{record.instance}: {record.model} at {record.relaxation}, bound {bound}"
            return draw_point(self.instance, self._point(), title, ax)
        from pcarb.drawing.figure import draw

        return draw(self.instance, self._tree(), ax, view=view)

    def __repr__(self) -> str:
        return (
            f"<Result {self.instance.name!r} by {self.record.model}: {self.status}, "
            f"objective {self.objective}, bound {self.bound}>"
        )

    def _point(self) -> NamedPoint:
        if self.point is None:
            record = self.record
            raise InputError(
                f"there is no LP point: the level is {record.relaxation}, and the run ended "
                f"as {record.status!r}"
            )
        return self.point

    def _tree(self) -> Solution:
        if self.solution is None:
            raise InputError(f"there is no tree: the run ended as {self.status!r}")
        return self.solution


def plan_of(result: Result) -> Plan:
    claims = SolveClaims(result.status, result.bound, result.record.what_if)
    return Plan(result.instance, result._tree(), claims)
