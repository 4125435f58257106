"""PCMCA to optimality: dual ascent, a tree, reduced-cost fixing, then branch, cut and price."""

from collections.abc import Iterator

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.methods.branch_and_cut.cuts import SetSeparator
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.pcmca.ascent import Ascent, start_master
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.run import Run

_TO_THE_END = Patience(2**62, 0.0)


def solve_pcmca(run: Run) -> None:
    for _ in pcmca_steps(run):
        pass


def pcmca_steps(run: Run) -> Iterator[float]:
    """Pauses now and then with the work done since, in nanoseconds, roughly."""
    pass_work = 30 * len(run.graph.cost) + 3000 * run.graph.size
    ascent, finder = Ascent(run), TreeFinder(run)
    wants_trees = run.relaxation != "lp"
    if wants_trees and not run.closed:
        finder.first_tree(ascent.priority())
    yield pass_work
    if not run.closed and ascent.finish() and wants_trees and not run.closed:
        finder.first_tree(ascent.priority())
    yield pass_work
    if run.closed:
        return
    run.check_time()
    ceiling = min(run.objective, dearest_tree_cost(run.graph) * (1 + 1e-6) + 1)
    master = start_master(run, ascent, ceiling, timed=False)
    separate = SetSeparator(master.graph, depth=2)
    search = TreeSearch(
        run,
        master,
        lambda point, is_root: separate(point),
        lambda relaxed: finder.follow_lp(master.graph, relaxed),
        Patience(30, 0.01) if run.relaxation == "ip" else _TO_THE_END,
        Patience(5, 0.01),
    )
    done = 0.0
    for _ in search.steps():
        yield master.work - done
        done = master.work
    yield master.work - done
