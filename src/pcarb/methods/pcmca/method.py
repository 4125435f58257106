"""PCMCA to optimality: dual ascent, a tree, reduced-cost fixing, then branch, cut and price."""

from collections.abc import Iterator

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.methods.branch_and_cut.cuts import SetSeparator
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.ledger import Ledger
from pcarb.methods.pcmca.ascent import Ascent, start_master
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.run import Run

_TO_THE_END = Patience(2**62, 0.0)


def solve_pcmca(run: Run) -> None:
    with Ledger(run) as ledger:
        for _ in pcmca_steps(run, Ascent(run.graph), ledger):
            pass


def pcmca_steps(run: Run, ascent: Ascent, ledger: Ledger) -> Iterator[float]:
    """Pauses now and then with the work done since, in nanoseconds, roughly."""
    finder = TreeFinder(run)
    yield from _ascend(run, ascent, finder, ledger)
    if not run.closed:
        yield from _search(run, ascent, finder, ledger)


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


def _search(run: Run, ascent: Ascent, finder: TreeFinder, ledger: Ledger) -> Iterator[float]:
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
        if search.nodes > 1 or not going:
            ledger.entries["root LP"].note = "done"
        yield master.work - done
