"""PCMCA to optimality: dual ascent, a tree, reduced-cost fixing, then branch, cut and price."""

import math
from collections.abc import Callable, Collection, Generator, Iterator
from functools import partial

import numpy as np

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.methods.branch_and_cut.cuts import SetSeparator
from pcarb.methods.branch_and_cut.tree_search import TailingOff, TreeSearch
from pcarb.methods.exchange.search import WITHOUT_TIMES, ExchangeSearch, set_up_work
from pcarb.methods.parallel.left_out import left_out
from pcarb.methods.parallel.search_state import SearchState
from pcarb.methods.parallel.turn import Search, Turn
from pcarb.methods.parallel.unit_stats import StatsTable
from pcarb.methods.parallel.work_split import WorkSplit
from pcarb.methods.parallel.worker_pool import WorkerPool
from pcarb.methods.pcmca.ascent import DualAscent, cheapest_tree, start_master
from pcarb.methods.pcmca.reduced_run import reduced_run
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.methods.steiner.optional import steiner_graph
from pcarb.methods.steiner.search import path_exchanges
from pcarb.run import Run

_LP = "root LP"
_EXCHANGE, _REDUCTION = UNITS = "exchange", "reduction"
_TO_THE_END = TailingOff(2**62, 0.0)
# An LP's work grows with the square of the vertices. Exchanges get that much first, and a share of
# what the LP takes later. They are not needed where the LP is done within its head start.
_LP_WORK_PER_PAIR, _EXCHANGE_SHARE, _LP_HEAD_START = 10, 0.15, 2e7
# The reduced network is looked for again when this share of the arcs is left.
_FEWER_ARCS, _WORK_TO_REDUCE = 0.9, 1000


def solve_pcmca(run: Run) -> None:
    without = left_out(run, UNITS)
    with StatsTable(run) as stats:
        for _ in pcmca_steps(run, DualAscent(run.graph), stats, without):
            pass


def pcmca_steps(
    run: Run, ascent: DualAscent, stats: StatsTable, without: Collection[str] = ()
) -> Iterator[float]:
    """Pauses now and then with the work done since, in nanoseconds, roughly."""
    finder = TreeFinder(run)
    yield from _ascend(run, ascent, finder, stats)
    if run.closed:
        return
    state = SearchState(run)
    state.possible.learn(ascent.bound + ascent.reduced)
    with WorkerPool(state, stats) as pool:
        pool.add(_LP, lambda: _search(state, ascent, finder), needs_arcs=True)
        pool.add(_EXCHANGE, lambda: _exchanges(state), needs_arcs=False)
        inner = yield from _take_turns(state, pool, without)
    if inner:
        for work in pcmca_steps(inner, DualAscent(inner.graph), stats, without):
            inner.on_progress(inner)
            yield work
            if run.closed:
                return
            run.check_time()
        inner.on_progress(inner)


def _take_turns(
    state: SearchState, pool: WorkerPool, without: Collection[str]
) -> Generator[float, None, Run | None]:
    """Returns a run on the reduced network, if that is where to go on."""
    run, last_try = state.run, math.inf
    lists_pairs = run.instance.successors.can_be_listed
    owed = _LP_WORK_PER_PAIR * run.graph.size**2 - _LP_HEAD_START
    # On a dense graph their set-up takes longer than the head start, and they must save up for it.
    needed = max(0.0, set_up_work(run.graph) - _LP_HEAD_START)
    while not run.closed and _LP in pool.searches:
        run.check_time()
        improvable = run.relaxation == "ip" and run.solution is not None and lists_pairs
        useful = state.possible.least_cost <= run.cutoff * (1 + 1e-9)
        has_shrunk = np.count_nonzero(useful) <= _FEWER_ARCS * last_try
        if improvable and has_shrunk and _REDUCTION not in without:
            last_try = int(np.count_nonzero(useful))
            with pool.stats.working(_REDUCTION) as row:
                inner, row.note = reduced_run(run, useful), "done"
            if inner:
                yield _WORK_TO_REDUCE * last_try
                return inner
        names = [_LP]
        if improvable and _EXCHANGE not in without:
            names = [_EXCHANGE, _LP] if owed > needed else [_LP, _EXCHANGE]
        # The LP gets a thread whenever there is a second one.
        if pool.threads > 1 and not pool.is_at_work(_LP):
            names.insert(0, _LP)
        for name in names:
            while pool.has_room and pool.can_start(name):
                pool.start(name)
        if (done := pool.finish()) and (turn := done[1]):
            if done[0] == _LP:
                owed += _EXCHANGE_SHARE * turn.work
            else:
                owed, needed = owed - turn.work, 0.0
            yield turn.work
    return None


def _exchanges(state: SearchState) -> Search:
    """Of whole paths if some vertices are optional, since one arc of a path alone gains nothing."""
    episode: Callable[[], Iterator[float]]
    if steiner := steiner_graph(state.graph):
        episode = partial(path_exchanges, state.run, steiner, state.seed)
    else:
        episode = ExchangeSearch(state.run, WITHOUT_TIMES, cheapest_tree, state.random).episode
    split = WorkSplit()
    while True:
        for work in episode():
            yield Turn(work, split=split)


def _ascend(run: Run, ascent: DualAscent, finder: TreeFinder, stats: StatsTable) -> Iterator[float]:
    """A tree follows the first slice, in case the time is short, and each pass that has gained."""
    grown_at, tree_work = None, 30 * len(run.graph.cost) + 3000 * run.graph.size
    while not run.closed and (grown_at is None or ascent.passes < 2):
        with stats.working("dual ascent") as row:
            passes, work = ascent.passes, ascent.advance()
            run.prove(ascent.bound)
            row.work += work
            row.note = "done" if ascent.passes >= 2 else ""
        if grown_at is None or (ascent.passes > passes and ascent.bound > grown_at):
            grown_at = ascent.bound
            if run.relaxation != "lp" and not run.closed:
                with stats.working("greedy tree") as row:
                    finder.first_tree(ascent.priority())
                    row.work, row.note, work = row.work + tree_work, "done", work + tree_work
        yield work
        if not run.closed:
            run.check_time()


def _search(state: SearchState, ascent: DualAscent, finder: TreeFinder) -> Search:
    run = state.run
    ceiling = min(run.objective, dearest_tree_cost(run.graph) * (1 + 1e-6) + 1)
    useful = ascent.reduced <= max(0.0, run.cutoff - ascent.bound)
    master = start_master(run, ascent, useful, ceiling, timed=False)
    separate = SetSeparator(master.graph, depth=2)
    search = TreeSearch(
        run,
        master,
        lambda point, is_root: separate(point),
        lambda relaxed: finder.grow_from_lp(master.graph, relaxed),
        TailingOff(30, 0.01) if run.relaxation == "ip" else _TO_THE_END,
        TailingOff(5, 0.01),
    )
    done = 0.0
    for idle in search.steps():
        state.possible.learn(search.least_cost, useful)
        phase = "branching" if search.nodes > 1 else ""
        yield Turn(master.work - done, search.bound, idle, split=search.open, phase=phase)
        done = master.work
    return "done"
