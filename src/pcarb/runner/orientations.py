"""Force links that go both ways, with any model, by branching on their directions.

A model knows only arcs. So a *case* fixes the direction of some links and leaves the others
unforced, which can only lower its optimum. A case whose tree lacks a link is split on that one.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pcarb.problem.instance import Instance
from pcarb.problem.what_if import Link, missing_links, with_arcs
from pcarb.records.record import REFUSALS
from pcarb.runner.outcome import Outcome
from pcarb.runner.repair import repaired_tree
from pcarb.runner.settings import Heuristic, Settings

# Runs the model, reports as it goes, and stops once it is told that this is enough.
Solve = Callable[[Instance, Settings, Callable[[Outcome], bool]], Outcome]

_FIRST_SECONDS = 0.5
_WITHOUT_ANSWER = (*REFUSALS, "memory_limit")


@dataclass(eq=False)
class _Case:
    """A node of the search: the links whose direction is fixed, and what is known of it."""

    arcs: tuple[Link, ...]
    bound: float
    start: tuple[int, ...] | Heuristic | None
    seconds: float
    objective: float = math.inf
    # How its last run ended, if more time would not help.
    ended: str | None = None


class OrientationSearch:
    """A search that branches on the directions of forced two-way links."""

    def __init__(
        self,
        instance: Instance,
        problem: str,
        settings: Settings,
        report: Callable[[Outcome], None],
    ) -> None:
        self.instance, self.problem = instance, problem
        self.settings, self.report = settings, report
        self.started, self.limit = time.monotonic(), settings.time_limit or math.inf
        # Under a limit, all cases get a short run before any gets a long one.
        first = min(_FIRST_SECONDS, self.limit / (4 + 4 * len(settings.either_way)))
        self.cases = [
            _Case((), -math.inf, settings.start, first if self.limit < math.inf else math.inf)
        ]
        self.outcome, self.turns = Outcome(), 0

    def search(self, solve: Solve) -> Outcome:
        while case := self._next_case():
            if (last := self._run(case, solve)).status in _WITHOUT_ANSWER:
                return replace(self.outcome, status=last.status, message=last.message)
            self._follow_up(case, last)
            self._publish()
        endings = {case.ended or "time_limit" for case in self.cases}
        plain = "feasible" if self.outcome.solution else "no_tree"
        order = ("time_limit", "solver_failed", "feasible", "no_tree", "root_solved", "optimal")
        status = next((status for status in order if status in endings), plain)
        return replace(self.outcome, status=plain if status in order[2:4] else status)

    @property
    def _seconds(self) -> float:
        return time.monotonic() - self.started

    def _next_case(self) -> _Case | None:
        """The deepest until there is a tree; then in turn the lowest bound and the best tree."""
        cases, self.turns = [case for case in self.cases if not case.ended], self.turns + 1
        if not cases or self._seconds >= self.limit or self.outcome.within_gap_at < math.inf:
            return None
        if self.outcome.solution is None:
            return min(cases, key=lambda case: (case.seconds, -len(case.arcs)))
        if untried := [case for case in cases if case.objective == math.inf][: self.turns % 2]:
            return untried[0]
        by_tree = min(cases, key=lambda case: case.objective)
        return (
            by_tree if self.turns % 2 else min(cases, key=lambda case: (case.bound, case.seconds))
        )

    def _run(self, case: _Case, solve: Solve) -> Outcome:
        instance, start, before = with_arcs(self.instance, case.arcs), case.start, self.outcome
        if isinstance(start, tuple):
            start = repaired_tree(instance, self.problem, start)
        is_last = self.cases == [case] and len(case.arcs) == len(self.settings.either_way)
        seconds = max(min(math.inf if is_last else case.seconds, self.limit - self._seconds), 1e-3)

        def follow(latest: Outcome) -> bool:
            case.bound, tree = max(case.bound, latest.bound), latest.solution
            counts: dict[str, Any] = {
                "nodes": before.nodes + latest.nodes,
                "cuts": before.cuts + latest.cuts,
                "statistics": latest.statistics,
                "scip_statistics": latest.scip_statistics,
            }
            threads = max(before.threads, latest.threads)
            self.outcome = replace(self.outcome, source=latest.source, threads=threads, **counts)
            if tree and tree.objective < self.outcome.objective and not self._missing(tree.parent):
                self.outcome = replace(self.outcome, solution=tree)
            self._publish()
            return self._is_beaten(case) or self.outcome.within_gap_at < math.inf

        own = replace(self.settings, either_way=(), start=start, time_limit=seconds)
        return solve(instance, own, follow)

    def _follow_up(self, case: _Case, last: Outcome) -> None:
        tree, links = last.solution, self.settings.either_way
        case.start, case.objective = tree.parent if tree else case.start, last.objective
        was_stopped = last.status == "time_limit"
        undecided = [
            link for link in links if link not in case.arcs and link[::-1] not in case.arcs
        ]
        missing = self._missing(tree.parent) if tree else [] if was_stopped else undecided
        if self._is_beaten(case) or (last.closed and not (tree and missing)):
            self.cases.remove(case)
        elif missing:
            self.cases.remove(case)
            for arc in (missing[0], missing[0][::-1]):
                self.cases.append(_Case((*case.arcs, arc), case.bound, case.start, case.seconds))
        elif was_stopped and last.within_gap_at == math.inf:
            case.seconds *= 2
        else:
            case.ended = last.status
        self.cases = [other for other in self.cases if not self._is_beaten(other)]

    def _missing(self, parent: tuple[int, ...]) -> list[Link]:
        return missing_links(self.settings.either_way, parent)

    def _is_beaten(self, case: _Case) -> bool:
        return case.bound >= self.outcome.objective

    def _publish(self) -> None:
        outcome, seconds = self.outcome, self._seconds
        bound = min([outcome.objective, *(case.bound for case in self.cases)])
        outcome = replace(outcome, bound=bound, closed=bound >= outcome.objective, seconds=seconds)
        if outcome.closed:
            outcome = replace(outcome, closed_at=min(outcome.closed_at, seconds))
        elif outcome.gap is not None and outcome.gap <= (self.settings.gap or -1):
            outcome = replace(outcome, within_gap_at=min(outcome.within_gap_at, seconds))
        self.outcome = outcome
        self.report(outcome)
