"""PCMCA to optimality: dual ascent, a tree, reduced-cost fixing, then branch, cut and price."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.kernels.jit import Flags, Floats
from pcarb.methods.branch_and_cut.cuts import SetSeparator
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.exchange.search import WITHOUT_TIMES, ExchangeSearch
from pcarb.methods.ledger import Ledger
from pcarb.methods.pcmca.ascent import Ascent, cheapest_tree, start_master
from pcarb.methods.pcmca.core_run import run_on_core
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.run import Run

_TO_THE_END = Patience(2**62, 0.0)
# An LP's work grows with the square of the vertices. Exchanges get that much first, and a share of
# what the LP takes later. They are not needed where the LP is done within its head start.
_LP_WORK_PER_PAIR, _EXCHANGE_SHARE, _LP_HEAD_START = 10, 0.15, 2e7
# The core is looked for again when this share of the arcs is left.
_FEWER_ARCS, _WORK_TO_REDUCE = 0.9, 1000


def solve_pcmca(run: Run) -> None:
    with Ledger(run) as ledger:
        for _ in pcmca_steps(run, Ascent(run.graph), ledger):
            pass


def pcmca_steps(run: Run, ascent: Ascent, ledger: Ledger) -> Iterator[float]:
    """Pauses now and then with the work done since, in nanoseconds, roughly."""
    finder = TreeFinder(run)
    yield from _ascend(run, ascent, finder, ledger)
    least_cost = ascent.bound + ascent.reduced
    lp, exchanges = _search(run, ascent, least_cost, finder, ledger), _exchanges(run, ledger)
    owed, last_try = _LP_WORK_PER_PAIR * run.graph.size**2 - _LP_HEAD_START, math.inf
    while not run.closed:
        run.check_time()
        improvable = run.relaxation == "ip" and run.solution is not None
        useful = _useful(run, least_cost)
        if improvable and np.count_nonzero(useful) <= _FEWER_ARCS * last_try:
            last_try = int(np.count_nonzero(useful))
            with ledger.working("reduction") as entry:
                inner, entry.note = run_on_core(run, useful), "done"
            if inner:
                yield _WORK_TO_REDUCE * last_try
                for work in pcmca_steps(inner, Ascent(inner.graph), ledger):
                    inner.on_progress(inner)
                    yield work
                    if run.closed:
                        return
                    run.check_time()
                return
        if improvable and owed > 0:
            owed -= (work := next(exchanges))
        elif (work := next(lp, -1)) >= 0:
            owed += _EXCHANGE_SHARE * work
        else:
            return
        yield work


def _useful(run: Run, least_cost: Floats) -> Flags:
    return least_cost <= run.cutoff * (1 + 1e-9)


def _exchanges(run: Run, ledger: Ledger) -> Iterator[float]:
    search = ExchangeSearch(run, WITHOUT_TIMES, cheapest_tree, run.seed)
    steps = itertools.chain.from_iterable(iter(search.episode, None))
    while True:
        with ledger.working("exchange") as entry:
            entry.work += (work := next(steps))
        yield work


def _ascend(run: Run, ascent: Ascent, finder: TreeFinder, ledger: Ledger) -> Iterator[float]:
    """A tree follows the first slice, in case the time is short, and each pass that has gained."""
    grown_at, tree_work = None, 30 * len(run.graph.cost) + 3000 * run.graph.size
    while not run.closed and (grown_at is None or ascent.passes < 2):
        with ledger.working("dual ascent") as entry:
            passes, work = ascent.passes, ascent.advance()
            run.prove(ascent.bound)
            entry.work += work
            entry.note = "done" if ascent.passes >= 2 else ""
        if grown_at is None or (ascent.passes > passes and ascent.bound > grown_at):
            grown_at = ascent.bound
            if run.relaxation != "lp" and not run.closed:
                with ledger.working("greedy tree") as entry:
                    finder.first_tree(ascent.priority())
                    entry.work, entry.note, work = entry.work + tree_work, "done", work + tree_work
        yield work
        if not run.closed:
            run.check_time()


def _search(
    run: Run, ascent: Ascent, least_cost: Floats, finder: TreeFinder, ledger: Ledger
) -> Iterator[float]:
    """Raises the `least_cost` of a better tree with each arc as it goes."""
    with ledger.working("root LP"):
        ceiling = min(run.objective, dearest_tree_cost(run.graph) * (1 + 1e-6) + 1)
        useful = ascent.reduced <= max(0.0, run.cutoff - ascent.bound)
        master = start_master(run, ascent, useful, ceiling, timed=False)
    separate = SetSeparator(master.graph, depth=2)
    search = TreeSearch(
        run,
        master,
        lambda point, is_root: separate(point),
        lambda relaxed: finder.follow_lp(master.graph, relaxed),
        Patience(30, 0.01) if run.relaxation == "ip" else _TO_THE_END,
        Patience(5, 0.01),
    )
    steps, going = search.steps(), True
    while going:
        with ledger.working("branching" if search.nodes > 1 else "root LP") as entry:
            done, going = master.work, next(steps, False) is None
            entry.work += master.work - done
        least_cost[useful] = np.maximum(least_cost[useful], search.least_cost)
        if search.nodes > 1 or not going:
            ledger.entries["root LP"].note = "done"
        yield master.work - done
