"""Who gets the next turn: work goes to the units that are closing the gap."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial

from pcarb.methods.parallel.unit_stats import StatsTable, UnitStats
from pcarb.methods.parallel.worker_pool import WorkerPool
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Turn, Unit
from pcarb.run import Run


def take_turns(
    state: WaitingState,
    units: Sequence[Unit],
    stats: StatsTable,
    matters: Callable[[Unit], bool] = lambda unit: True,
) -> None:
    """Until the run is settled, or no unit that `matters` has work. The first one begins."""
    run, owed = state.run, _TreeWorkBalance(state)
    stats.rows.update({unit.name: UnitStats(note="never began: no need") for unit in units})
    with WorkerPool(state, stats, state.settings.most_work) as pool:
        active = _ActiveUnits(state, units, pool)
        if not run.closed:
            active.admit()
        if active.running:
            pool.start(next(iter(active.running)))
        while active.running and not run.closed:
            run.check_time()
            before = run.objective
            if done := pool.finish():
                progress, turn = active.running[done[0]], done[1]
                if run.closed or (turn is None and progress.unit.settles):
                    return
                progress.note(turn or Turn(0), _saved(before, run))
                least_share = max(other.least_share for other in active.running.values())
                owed.note(turn or Turn(0), not progress.proves, _saved(before, run), least_share)
                if turn is None:
                    del active.running[progress.unit.name]
                if turn is None or run.objective < before:
                    active.admit()
                if not any(matters(p.unit) and not p.idle for p in active.running.values()):
                    return
            while pool.has_room and (chosen := active.choose(for_trees=owed.work > 0)):
                pool.start(chosen)


def _saved(before: float, run: Run) -> float:
    return before - run.objective if before < math.inf else 0.0


class _ActiveUnits:
    """Which units are at work, and why the others are not."""

    def __init__(self, state: WaitingState, units: Sequence[Unit], pool: WorkerPool) -> None:
        self.state, self.pool, self.waiting = state, pool, list(units)
        self.running: dict[str, _UnitProgress] = {}

    def admit(self) -> None:
        for unit in sorted(self.waiting, key=lambda unit: bool(unit.yields_to)):
            reason = self._skip_reason(unit)
            row = self.pool.stats.rows[unit.name]
            row.note = f"never began: {reason}" if reason else ""
            if not reason:
                self.waiting.remove(unit)
                self.running[unit.name] = _UnitProgress(self.state, unit)
                self.pool.add(unit.name, partial(unit.turns, self.state), unit.finds == "bounds")

    def choose(self, for_trees: bool) -> str | None:
        """The unit that is furthest behind its share, on the side whose turn it is if possible."""
        run, settings, fallbacks = self.state.run, self.state.settings.scheduler, []
        for proves in (not for_trees, for_trees):
            side = {name: p for name, p in self.running.items() if p.proves == proves}
            most = max((progress.spent for progress in side.values()), default=0)
            served = {name: p.spent / p.weight(run, most) for name, p in side.items()}
            free = sorted(filter(self.pool.can_start, side), key=served.__getitem__)
            due = min((served[name] for name in side if not side[name].idle), default=math.inf)
            if free and served[free[0]] <= settings.substitute_factor * (due + settings.first_work):
                return free[0]
            fallbacks += free
        return next(iter(fallbacks), None)

    def _skip_reason(self, unit: Unit) -> str | None:
        run = self.state.run
        if unit.name in self.state.settings.without:
            return "it is left out"
        if run.relaxation not in unit.levels:
            return f"it has no part in the level {run.relaxation}"
        if unit.needs_tree and run.solution is None:
            return "there is no tree yet"
        if unit.yields_to in self.running:
            return f"{unit.yields_to} suits better"
        return unit.skip_reason(self.state)


class _GainHistory:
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


class _TreeWorkBalance:
    """The `work` that is owed to the search for trees, against that for bounds."""

    def __init__(self, state: WaitingState) -> None:
        self.run, self.settings, size = state.run, state.settings.scheduler, state.graph.size
        self.work = self.settings.opening_work_per_vertex * min(size, 1000)
        self.fresh = min(self.settings.fresh_work_per_pair * size**2, self.settings.most_fresh_work)
        self.since_better_tree, self.savings, self.bounds = 0.0, _GainHistory(), _GainHistory()

    def note(self, turn: Turn, for_trees: bool, saved: float, least_share: float) -> None:
        if turn.idle:
            # Or idle units for trees alone would keep the turn for ever.
            self.work -= 0.05 * turn.work * for_trees
            return
        self.savings.note(turn.work * for_trees, self.savings.values[-1] + saved)
        self.bounds.note(turn.work * (not for_trees), self.run.bound)
        share = min(self._share(), 1 - least_share)
        # At the rate of the moment, so that a long turn of a unit for bounds is paid back in full.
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


class _UnitProgress:
    """A unit at work, and its own best bound or all that it has saved."""

    def __init__(self, state: WaitingState, unit: Unit) -> None:
        self.unit, self.settings = unit, state.settings.scheduler
        self.proves, self.gains = unit.finds == "bounds", _GainHistory()
        self.least_share, self.idle = 0.0, False

    @property
    def spent(self) -> float:
        return self.gains.spent

    def note(self, turn: Turn, saved: float) -> None:
        self.least_share, self.idle = turn.least_share, turn.idle and not self.proves
        self.gains.note(turn.work, turn.bound if self.proves else self.gains.values[-1] + saved)

    def weight(self, run: Run, most: float) -> float:
        """About the share of the gap that it would close by doubling its work.

        `most` is the work of its busiest competitor.
        """
        settings = self.settings
        if run.solution is None or self.spent < settings.first_work:
            return 1.0
        gap, recent = run.objective - max(run.bound, 0), self.gains.recent_gain()
        if not self.proves:
            return min(1.0, max(recent / gap, settings.trees))
        behind = run.bound - self.gains.values[-1]
        if behind < (1 if run.whole_costs else 1e-3 * gap):
            return min(1.0, max(recent / gap, settings.leading_bound, self.least_share))
        # The less it has been tried, the further it may yet go.
        reach = settings.reach * math.sqrt(most / self.spent)
        close = (gap / (gap + behind)) ** 4 * min(1, settings.settled_work / most)
        least = max(settings.leading_bound / 2 * close, settings.trailing_bound)
        return min(1.0, max((recent - behind / reach) / gap, least, self.least_share))
