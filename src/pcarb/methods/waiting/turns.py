"""Who gets the next turn: work goes to the units that are closing the gap."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence

from pcarb.methods.ledger import Entry, Ledger
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn, Unit
from pcarb.run import Run


def take_turns(
    shared: Shared,
    units: Sequence[Unit],
    ledger: Ledger,
    matters: Callable[[Unit], bool] = lambda unit: True,
) -> None:
    """Until the run is settled, or no unit that `matters` has work. The first one begins."""
    run, roster, owed = shared.run, _Roster(shared, units, ledger), _TreeShare(shared)
    ledger.entries.update({unit.name: Entry(note="never began: no need") for unit in units})
    if not run.closed:
        roster.admit()
    player = next(iter(roster.at_work.values()), None)
    while player and not run.closed:
        run.check_time()
        before, turn = run.objective, roster.give_turn(player)
        if run.closed or (turn is None and player.unit.settles):
            return
        owed.note(turn or Turn(0), not player.proves, run.objective < before)
        if turn is None or run.objective < before:
            roster.admit()
        players = list(roster.at_work.values())
        if not any(matters(other.unit) and not other.idle for other in players):
            return
        due = [other for other in players if other.proves != (owed.work > 0)] or players
        most = max(other.spent for other in due)
        player = min(due, key=lambda other: other.spent / other.weight(run, most))


class _Roster:
    """Which units are at work, and why the others are not."""

    def __init__(self, shared: Shared, units: Sequence[Unit], ledger: Ledger) -> None:
        self.shared, self.ledger, self.waiting = shared, ledger, list(units)
        self.at_work: dict[str, _Player] = {}

    def admit(self) -> None:
        for unit in sorted(self.waiting, key=lambda unit: bool(unit.yields_to)):
            obstacle = self._obstacle(unit)
            self.ledger.entries[unit.name].note = f"never began: {obstacle}" if obstacle else ""
            if not obstacle:
                self.waiting.remove(unit)
                self.at_work[unit.name] = _Player(self.shared, unit)

    def give_turn(self, player: "_Player") -> Turn | None:
        """None if the unit ends."""
        with self.ledger.working(player.unit.name) as entry:
            try:
                turn = player.take(self.shared.run)
            except StopIteration as end:
                entry.note = end.value
                del self.at_work[player.unit.name]
                return None
        entry.work += 0 if turn.idle else turn.work
        entry.bound = max(entry.bound, turn.bound)
        return turn

    def _obstacle(self, unit: Unit) -> str | None:
        run = self.shared.run
        if unit.name in self.shared.settings.without:
            return "it is left out"
        if run.relaxation not in unit.levels:
            return f"it has no part in the level {run.relaxation}"
        if unit.needs_tree and run.solution is None:
            return "there is no tree yet"
        if unit.yields_to in self.at_work:
            return f"{unit.yields_to} suits better"
        return unit.obstacle(self.shared)


class _TreeShare:
    """The `work` that is owed to the search for trees."""

    def __init__(self, shared: Shared) -> None:
        self.run, self.settings, size = shared.run, shared.settings.turns, shared.graph.size
        self.work = self.settings.opening_work_per_vertex * min(size, 1000)
        self.fresh = min(self.settings.fresh_work_per_pair * size**2, self.settings.most_fresh_work)
        self.since_better_tree = 0.0

    def note(self, turn: Turn, for_trees: bool, improved: bool) -> None:
        run, settings = self.run, self.settings
        if turn.idle:
            # Or idle finders alone would keep the turn for ever.
            self.work -= 0.05 * turn.work * for_trees
        else:
            gap = 1 - max(run.bound, 0) / run.objective if run.objective else 0.0
            least = settings.least_tree_share + settings.share_per_gap * gap
            share = settings.tree_share / max(self.since_better_tree / self.fresh, 1) ** 2
            self.work += turn.work * (max(share, min(least, settings.stale_tree_share)) - for_trees)
            self.since_better_tree += turn.work * for_trees
        if improved:
            self.since_better_tree = 0.0


class _Player:
    """A unit at work, and what it had gained after each turn."""

    def __init__(self, shared: Shared, unit: Unit) -> None:
        self.unit, self.turns, self.settings = unit, unit.work(shared), shared.settings.turns
        self.proves = unit.finds == "bounds"
        self.spent, self.warming_up, self.idle = 0.0, False, False
        self.work, self.gained = [0.0], [0.0]

    def take(self, run: Run) -> Turn:
        before, turn = run.objective, next(self.turns)
        self.spent, self.warming_up, self.idle = self.spent + turn.work, turn.warming_up, turn.idle
        saved = before - run.objective if before < math.inf else 0.0
        value = max(turn.bound, self.gained[-1]) if self.proves else self.gained[-1] + saved
        if value > self.gained[-1]:
            self.work.append(self.spent)
            self.gained.append(value)
        return turn

    def weight(self, run: Run, most: float) -> float:
        """About the share of the gap that it would close by doubling its work.

        `most` is the work of its busiest rival.
        """
        settings = self.settings
        if run.solution is None or self.spent < settings.first_work:
            return 1.0
        gap, now = run.objective - max(run.bound, 0), self.gained[-1]
        half, quarter = (
            self.gained[bisect_right(self.work, self.spent / part) - 1] for part in (2, 4)
        )
        # Some units gain in rare leaps. One that has only just leapt from nothing gains no credit.
        recent = max(now - half, (now - quarter) / 3 if quarter else 0)
        if not self.proves:
            return min(1.0, max(recent / gap, settings.trees))
        behind = run.bound - now
        if behind < (1 if run.whole_costs else 1e-3 * gap):
            return min(1.0, max(recent / gap, settings.leading_bound))
        # The less it has been tried, the further it may yet go.
        reach = settings.reach * math.sqrt(most / self.spent)
        close = (gap / (gap + behind)) ** 4 * min(1, settings.settled_work / most)
        least = max(settings.leading_bound / 2 * close, settings.trailing_bound)
        least = max(least, settings.warming_bound * self.warming_up)
        return min(1.0, max((recent - behind / reach) / gap, least))
