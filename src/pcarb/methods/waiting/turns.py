"""Who gets the next turn: work goes to the units that are closing the gap."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping

from pcarb.methods.waiting.settings import TURNS
from pcarb.methods.waiting.unit import Step
from pcarb.run import Run


def take_turns(
    run: Run, finders: Mapping[str, Iterator[Step]], provers: Mapping[str, Iterator[Step]]
) -> Iterator[str]:
    """Run the units until the gap is closed or all have ended. Yields each name that ends."""
    size = run.graph.size
    turns = {name: _Turns(steps, name in provers) for name, steps in {**provers, **finders}.items()}
    owed_to_trees, since_better_tree = TURNS.opening_work_per_vertex * min(size, 1000), 0.0
    # The first prover gives the first bound.
    name = next(iter(turns))
    while not run.closed:
        run.check_time()
        before, step = run.objective, turns[name].take(run)
        if step is None:
            del turns[name]
            yield name
        elif not step.idle:
            staleness = since_better_tree / min(
                TURNS.fresh_work_per_pair * size**2, TURNS.most_fresh_work
            )
            gap = 1 - max(run.bound, 0) / run.objective if run.objective else 0.0
            least = min(TURNS.least_tree_share + TURNS.share_per_gap * gap, TURNS.stale_tree_share)
            share = max(TURNS.tree_share / max(staleness, 1) ** 2, least)
            owed_to_trees += step.work * (share - (name in finders))
            since_better_tree += step.work * (name in finders)
        else:
            # Or idle finders alone would keep the turn for ever.
            owed_to_trees -= 0.05 * step.work * (name in finders)
        if run.objective < before:
            since_better_tree = 0.0
        if run.closed or not turns:
            return
        due = [name for name in turns if (name in finders) == (owed_to_trees > 0)] or list(turns)
        most = max(turns[name].spent for name in due)
        name = min(due, key=lambda name: turns[name].spent / turns[name].weight(run, most))


class _Turns:
    """A unit's steps, and what it had gained after each."""

    def __init__(self, steps: Iterator[Step], proves: bool) -> None:
        self.steps, self.proves = steps, proves
        self.spent, self.warming_up = 0.0, False
        self.work, self.gained = [0.0], [0.0]

    def take(self, run: Run) -> Step | None:
        """None once the unit has ended."""
        before = run.objective
        step = next(self.steps, None)
        if step is None:
            return None
        self.spent, self.warming_up = self.spent + step.work, step.warming_up
        saved = before - run.objective if before < math.inf else 0.0
        value = max(step.bound, self.gained[-1]) if self.proves else self.gained[-1] + saved
        if value > self.gained[-1]:
            self.work.append(self.spent)
            self.gained.append(value)
        return step

    def weight(self, run: Run, most: float) -> float:
        """About the share of the gap that it would close by doubling its work.

        `most` is the work of its busiest rival.
        """
        if run.solution is None or self.spent < TURNS.first_work:
            return 1.0
        gap, now = run.objective - max(run.bound, 0), self.gained[-1]
        half, quarter = (
            self.gained[bisect_right(self.work, self.spent / part) - 1] for part in (2, 4)
        )
        # Some units gain in rare leaps. One that has only just leapt from nothing gains no credit.
        recent = max(now - half, (now - quarter) / 3 if quarter else 0)
        if not self.proves:
            return min(1.0, max(recent / gap, TURNS.trees))
        behind = run.bound - now
        if behind < (1 if run.whole_costs else 1e-3 * gap):
            return min(1.0, max(recent / gap, TURNS.leading_bound))
        # The less it has been tried, the further it may yet go.
        reach = TURNS.reach * math.sqrt(most / self.spent)
        close = (gap / (gap + behind)) ** 4 * min(1, TURNS.settled_work / most)
        least = max(TURNS.leading_bound / 2 * close, TURNS.trailing_bound)
        least = max(least, TURNS.warming_bound * self.warming_up)
        return min(1.0, max((recent - behind / reach) / gap, least))
