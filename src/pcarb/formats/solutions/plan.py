"""What is known of a tree, as columns."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcarb.formats.json_document import json_name, json_number
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution


@dataclass(frozen=True)
class SolveClaims:
    """What a solve said beside its tree. `what_if` is as in a record."""

    status: str | None = None
    bound: float | None = None
    what_if: str | None = None


@dataclass(frozen=True)
class Plan:
    """A tree with its instance and what the solve said of it, as columns for a user's file."""

    instance: Instance
    solution: Solution
    claims: SolveClaims = SolveClaims()

    @property
    def names(self) -> list[Any]:
        """Whole numbers stay numbers, if all names are."""
        names = self.instance.names
        return list(names if all(isinstance(name, int) for name in names) else map(str, names))

    @property
    def gap(self) -> float | None:
        bound, cost = self.claims.bound, self.solution.objective
        return None if bound is None else (cost - bound) / (cost or 1)

    def reading(self) -> dict[str, Any]:
        """The arguments of `read_instance`, but for the convention and its seed."""
        origin = self.instance.origin
        return {**json.loads(origin.reading or "{}"), **origin.companions}

    def tree(self, extra_columns: bool = True) -> dict[str, list[Any]]:
        """A row for each vertex. An own column with one of our titles gets "own_" before it.

        One that is not used has neither a parent nor a source.
        """
        tree, names, own = self.solution, self.names, self.instance.origin.extra_columns
        columns: dict[str, list[Any]] = {
            "vertex": names,
            "parent": [names[i] if i >= 0 else None for i in tree.parent],
            "cost": tree.arc_costs(self.instance),
        }
        if tree.entry_time is not None:
            columns["entry_time"] = list(tree.entry_time)
            columns["waiting_time"] = tree.waits(self.instance)
        if not self.instance.is_spanning:
            sources = tree.sources(self.instance)
            columns["source"] = [names[root] if root >= 0 else None for root in sources]
        if self.instance.priorities is not None and extra_columns:
            ranks = self.instance.priorities.tolist()
            columns["priority"] = [json_number(rank) if rank == rank else None for rank in ranks]
        theirs = own.along(tree.parent, columns["cost"]) if own and extra_columns else {}
        ours = {"vertex", "parent", "cost", "entrytime", "waitingtime", *columns}
        for title, cells in theirs.items():
            clashes = "".join(filter(str.isalpha, title.lower())) in ours
            title = f"own_{title}" if clashes else title
            while title in columns:
                title += "_"
            columns[title] = cells
        return columns

    def precedences(self) -> dict[str, list[Any]]:
        """The slack is the time from the one's entry to the other's. PCMCA has no times.

        Large classes get one row, for their pair with the least slack.
        """
        names, sets = self.names, self.instance.successors
        time = self.solution.entry_time or [0] * len(names)
        blocks = sets.blocks(2 if sets.has_large_classes else sets.count + 1)
        before = [max(own, key=time.__getitem__) for own, _ in blocks]
        after = [min(own, key=time.__getitem__) for _, own in blocks]
        columns = {"before": [names[s] for s in before], "after": [names[t] for t in after]}
        if sets.has_large_classes:
            columns["stands_for_pairs"] = [len(one) * len(other) for one, other in blocks]
        if self.solution.entry_time is None:
            return columns | {"slack": [None] * len(before)}
        first, second = np.array(self.solution.entry_time)[np.array([before, after], int)]
        slack = np.where(np.isclose(first, second, rtol=1e-12, atol=0), 0, second - first)
        times = {"before_entered": first, "after_entered": second, "slack": slack}
        return columns | {title: values.tolist() for title, values in times.items()}

    def left_out(self) -> dict[str, list[Any]]:
        sites = self.instance.origin.left_out
        return {"site": list(map(json_name, sites)), "reason": list(sites.values())}

    def summary(self) -> dict[str, Any]:
        instance, tree, claims = self.instance, self.solution, self.claims
        facts = {"instance": instance.name, "problem": tree.problem, "status": claims.status}
        numbers = {"objective": tree.objective, "bound": claims.bound, "gap": self.gap}
        waiting = sum(tree.waits(instance)) if tree.entry_time else None
        return facts | numbers | {"waiting": waiting}
