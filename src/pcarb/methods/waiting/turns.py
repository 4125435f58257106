"""Who gets the next turn: work goes to the units that are closing the gap."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial

from pcarb.methods.crew.crew import Crew
from pcarb.methods.crew.ledger import Entry, Ledger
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
    run, owed = shared.run, _TreeShare(shared)
    ledger.entries.update({unit.name: Entry(note="never began: no need") for unit in units})
    with Crew(shared, ledger, shared.settings.most_work) as crew:
        roster = _Roster(shared, units, crew)
        if not run.closed:
            roster.admit()
        for name in list(roster.at_work)[:1]:
            crew.start(name)
        while roster.at_work and not run.closed:
            run.check_time()
            before = run.objective
            if done := crew.finish():
                player, turn = roster.at_work[done[0]], done[1]
                if run.closed or (turn is None and player.unit.settles):
                    return
                player.note(turn or Turn(0), _saved(before, run))
                promise = max(other.promise for other in roster.at_work.values())
                owed.note(turn or Turn(0), not player.proves, _saved(before, run), promise)
                if turn is None:
                    del roster.at_work[player.unit.name]
                if turn is None or run.objective < before:
                    roster.admit()
                if not any(matters(p.unit) and not p.idle for p in roster.at_work.values()):
                    return
            while crew.has_room and (chosen := roster.choose(for_trees=owed.work > 0)):
                crew.start(chosen)


def _saved(before: float, run: Run) -> float:
    return before - run.objective if before < math.inf else 0.0


class _Roster:
    """Which units are at work, and why the others are not."""

    def __init__(self, shared: Shared, units: Sequence[Unit], crew: Crew) -> None:
        self.shared, self.crew, self.waiting = shared, crew, list(units)
        self.at_work: dict[str, _Player] = {}

    def admit(self) -> None:
        for unit in sorted(self.waiting, key=lambda unit: bool(unit.yields_to)):
            obstacle = self._obstacle(unit)
            entry = self.crew.ledger.entries[unit.name]
            entry.note = f"never began: {obstacle}" if obstacle else ""
            if not obstacle:
                self.waiting.remove(unit)
                self.at_work[unit.name] = _Player(self.shared, unit)
                self.crew.add(unit.name, partial(unit.turns, self.shared), unit.finds == "bounds")

    def choose(self, for_trees: bool) -> str | None:
        """The unit that is furthest behind its share, on the side whose turn it is if possible."""
        run, settings, reserves = self.shared.run, self.shared.settings.turns, []
        for proves in (not for_trees, for_trees):
            side = {name: p for name, p in self.at_work.items() if p.proves == proves}
            most = max((player.spent for player in side.values()), default=0)
            served = {name: p.spent / p.weight(run, most) for name, p in side.items()}
            free = sorted(filter(self.crew.can_start, side), key=served.__getitem__)
            due = min((served[name] for name in side if not side[name].idle), default=math.inf)
            if free and served[free[0]] <= settings.stand_in * (due + settings.first_work):
                return free[0]
            reserves += free
        return next(iter(reserves), None)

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


class _History:
    """A value that has risen with the work spent on it."""

    def __init__(self) -> None:
        self.spent, self.work, self.values = 0.0, [0.0], [0.0]

    def note(self, work: float, value: float) -> None:
        self.spent += work
        if value > self.values[-1]:
            self.work.append(self.spent)
            self.values.append(value)

    def recent_gain(self) -> float:
        now = self.values[-1]
        half, quarter = (self.values[bisect_right(self.work, self.spent / k) - 1] for k in (2, 4))
        # Some gain in rare leaps. One that has only just leapt from nothing gains no credit.
        return max(now - half, (now - quarter) / 3 if quarter else 0)


class _TreeShare:
    """The `work` that is owed to the search for trees."""

    def __init__(self, shared: Shared) -> None:
        self.run, self.settings, size = shared.run, shared.settings.turns, shared.graph.size
        self.work = self.settings.opening_work_per_vertex * min(size, 1000)
        self.fresh = min(self.settings.fresh_work_per_pair * size**2, self.settings.most_fresh_work)
        self.since_better_tree, self.savings, self.bounds = 0.0, _History(), _History()

    def note(self, turn: Turn, for_trees: bool, saved: float, promise: float) -> None:
        if turn.idle:
            # Or idle finders alone would keep the turn for ever.
            self.work -= 0.05 * turn.work * for_trees
            return
        self.savings.note(turn.work * for_trees, self.savings.values[-1] + saved)
        self.bounds.note(turn.work * (not for_trees), self.run.bound)
        share = min(self._share(), 1 - promise)
        # At the rate of the moment, so that a long turn of a prover is paid back in full.
        self.work += -turn.work if for_trees else turn.work * share / (1 - share)
        self.since_better_tree = 0.0 if saved else self.since_better_tree + turn.work * for_trees

    def _by_staleness(self) -> float:
        run, settings = self.run, self.settings
        gap = 1 - max(run.bound, 0) / run.objective if run.objective else 0.0
        least = settings.least_tree_share + settings.share_per_gap * gap
        share = settings.tree_share / max(self.since_better_tree / self.fresh, 1) ** 2
        return max(share, min(least, settings.stale_tree_share))

    def _share(self) -> float:
        run, settings = self.run, self.settings
        gap = run.objective - max(run.bound, 0)
        if gap == math.inf or (run.whole_costs and gap <= settings.few_steps):
            return self._by_staleness()
        trees, bounds = (side.recent_gain() / gap for side in (self.savings, self.bounds))
        by_gains = (trees + settings.least_gain) / (trees + bounds + 2 * settings.least_gain)
        # The first trees save so much that they would starve a bound that is still climbing.
        most = max(1 - bounds / settings.fast_gain, settings.stale_tree_share)
        return min(max(self._by_staleness(), by_gains), settings.most_tree_share, most)


class _Player:
    """A unit at work, and its own best bound or all that it has saved."""

    def __init__(self, shared: Shared, unit: Unit) -> None:
        self.unit, self.settings = unit, shared.settings.turns
        self.proves, self.gains = unit.finds == "bounds", _History()
        self.promise, self.idle = 0.0, False

    @property
    def spent(self) -> float:
        return self.gains.spent

    def note(self, turn: Turn, saved: float) -> None:
        self.promise, self.idle = turn.promise, turn.idle and not self.proves
        self.gains.note(turn.work, turn.bound if self.proves else self.gains.values[-1] + saved)

    def weight(self, run: Run, most: float) -> float:
        """About the share of the gap that it would close by doubling its work.

        `most` is the work of its busiest rival.
        """
        settings = self.settings
        if run.solution is None or self.spent < settings.first_work:
            return 1.0
        gap, recent = run.objective - max(run.bound, 0), self.gains.recent_gain()
        if not self.proves:
            return min(1.0, max(recent / gap, settings.trees))
        behind = run.bound - self.gains.values[-1]
        if behind < (1 if run.whole_costs else 1e-3 * gap):
            return min(1.0, max(recent / gap, settings.leading_bound, self.promise))
        # The less it has been tried, the further it may yet go.
        reach = settings.reach * math.sqrt(most / self.spent)
        close = (gap / (gap + behind)) ** 4 * min(1, settings.settled_work / most)
        least = max(settings.leading_bound / 2 * close, settings.trailing_bound)
        return min(1.0, max((recent - behind / reach) / gap, least, self.promise))
