"""The parts of our own methods, on instances where the whole would not need them."""

import math
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from helpers import run

import pcarb
from pcarb.graphs.graph import parents, successors
from pcarb.methods.branch_and_cut.cuts import Point
from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.pcmca.valid_paths import PathSearch
from pcarb.methods.waiting_bounds.cycles.separator import CycleSeparator
from pcarb.methods.waiting_bounds.path_cuts import PathSeparator
from pcarb.methods.waiting_bounds.sweep.budgets import sweep_slices
from pcarb.run import Run
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance


def timed_trees(instance):
    """The arcs and the waits of every feasible tree."""
    graph = Run(instance, "pcmca-wt", False).graph
    choices = [range(graph.start[j], graph.start[j + 1]) for j in range(1, graph.size)]
    for arcs in map(np.array, product(*choices)):
        single = Run(instance, "pcmca-wt", False)
        try:
            single.offer(parents(graph, arcs))
        except pcarb.CheckError:
            continue
        if single.solution:
            yield arcs, np.array(single.solution.waits(instance))


@pytest.mark.parametrize("family", ["cycle", "path"])
def test_cuts_cut_off_their_point_and_no_tree(family):
    count = 0
    for seed in range(25):
        instance = pcarb.random_instance(
            6,
            arc_density=0.7,
            precedence_density=0.35,
            cost_range=(0, 20),
            transitive=seed % 2,
            seed=seed,
        )
        state, trees = Run(instance, "pcmca-wt", True), list(timed_trees(instance))
        graph, random = state.graph, np.random.default_rng(seed)
        cycles = family == "cycle"
        separate = (
            CycleSeparator(graph, state.timing_pairs, 10) if cycles else PathSeparator(graph, 10)
        )
        for _ in range(20):
            x = np.zeros(len(graph.cost))
            for share in random.dirichlet([1, 0.3, 0.1]):
                x[trees[random.integers(len(trees))][0]] += share
            used = np.flatnonzero(x > 1e-9)
            for cut in separate(Point(used, x[used], np.zeros(graph.size))):
                row = np.zeros(len(x))
                row[cut.arcs] = cut.coefficients
                assert row @ x < cut.rhs
                assert min(row[a].sum() + w[cut.waiting].sum() for a, w in trees) >= cut.rhs - 1e-9
                count += 1
    assert count > 100


def test_the_sweep_alone_never_passes_the_optimum_and_mostly_proves_it():
    tried = closed = 0
    for seed in range(600):
        instance = small_instance(seed)
        best = enumerated_optimum(instance, "pcmca-wt")
        if (instance.costs % 1).any() or best > 150:
            continue
        state = Run(instance, "pcmca-wt", True, solution=pcarb.Solution((), best + 9))
        list(sweep_slices(state))
        assert state.bound <= best <= state.objective, seed
        tried, closed = tried + 1, closed + state.closed
    assert closed > 0.9 * tried > 200


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_pricing_fixing_and_branching_alone_find_the_optimum(problem):
    """No heuristic, no first arcs and no cuts for the waits."""
    for seed in range(120):
        instance = small_instance(seed)
        state = Run(instance, problem, whole_costs=False)
        if np.count_nonzero(np.diff(state.graph.start)) < instance.size - 1:
            continue
        master = Master(state.graph, 1e4, timed=problem == "pcmca-wt")
        patience = Patience(3, 0.01)
        list(TreeSearch(state, master, lambda *_: [], lambda _: None, patience, patience).steps())
        assert state.closed
        assert state.objective == pytest.approx(enumerated_optimum(instance, problem)), seed


@pytest.mark.parametrize(
    ("ours", "theirs", "sizes"),
    [("ascent", "set", range(20, 50)), ("cycle", "da", [9, 10, 11] * 8)],
)
def test_our_method_agrees_with_the_papers_beyond_enumeration(ours, theirs, sizes):
    for seed, size in enumerate(sizes):
        instance = pcarb.random_instance(
            size,
            arc_density=[0.3, 1][seed % 2],
            precedence_density=[0.1, 0.3, 0.6][seed % 3],
            cost_range=(0, 30),
            whole_costs=seed % 4 < 2,
            transitive=seed % 5 < 3,
            seed=seed,
        )
        first, second = run(ours, instance), run(theirs, instance)
        assert first.status == second.status == "optimal"
        assert first.objective == pytest.approx(second.objective), seed


@pytest.mark.parametrize("model", ["ascent", "cycle"])
def test_stopped_by_its_limit_a_method_has_a_tree_and_a_bound_below_it(model):
    instance = pcarb.random_instance(400, precedence_density=0.1, cost_range=(0, 100), seed=1)
    outcome = run(model, instance, time_limit=0.5)
    assert outcome.status == "time_limit"
    assert 0 < outcome.bound < outcome.objective < math.inf


def test_a_seed_fixes_the_run():
    instance = pcarb.random_instance(16, precedence_density=0.4, seed=3)
    first, second = (run("cycle", instance, seed=5) for _ in range(2))
    assert (first.solution, first.nodes, first.cuts) == (second.solution, second.nodes, second.cuts)


def test_the_path_search_agrees_with_trying_every_path():
    found = missing = 0
    for seed in range(300):
        instance = small_instance(seed)
        state = Run(instance, "pcmca", False)
        graph = state.graph
        digraph = nx.empty_graph(graph.size, nx.DiGraph)
        digraph.add_edges_from(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
        for target in set(range(graph.size)) - {graph.root}:
            valid = [
                path
                for path in nx.all_simple_paths(digraph, graph.root, target)
                if not any(t in successors(graph, s) for t, s in combinations(path, 2))
            ]
            path = PathSearch(state).path_to(target)
            assert path in (valid or [None]), seed
            found, missing = found + bool(valid), missing + (not valid)
    assert min(found, missing) > 30
