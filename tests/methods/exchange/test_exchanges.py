"""The search keeps its books right, and finds good trees on networks of any kind."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import CASES, THOROUGH, run, waiting_state
from sparse_networks import thin_network

import pcarb
from pcarb.graphs.greedy.with_times import tree_with_times
from pcarb.methods.exchange.annealer import ExchangeAnnealer
from pcarb.methods.exchange.lateness import LatenessPrices
from pcarb.methods.exchange.search import WITH_TIMES, WITHOUT_TIMES, ExchangeSearch
from pcarb.methods.exchange.sweeps import AnnealingStage
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.methods.waiting.trees.greedy import GREEDY
from pcarb.run import Run
from pcarb.verification.glued_instances import glued_instance


def searched(state, episodes, cooling=WITH_TIMES):
    search = ExchangeSearch(state, cooling, cheapest_tree, np.random.default_rng(0))
    for _ in range(episodes):
        list(search.episode())
    return state.unscale(state.objective)


@pytest.mark.parametrize("timed", [False, True])
def test_after_any_moves_the_books_are_right_and_no_precedence_is_broken(timed):
    for seed in range(25 * THOROUGH):
        state = waiting_state(thin_network(seed, 80, 70, 1 + seed % 25))
        reduced = ReducedNetwork(state.graph, timed, cheapest_tree)
        annealer = ExchangeAnnealer(reduced, reduced.pairs if timed else reduced.pairs[:0])
        annealer.start_from(start := reduced.reduced_tree(state.run.solution.parent))
        temperature = 3 * annealer.typical_cost()
        for turn in range(5):
            annealer.anneal(
                AnnealingStage(temperature, temperature, LatenessPrices(3.0, 1 / temperature)),
                1e6,
                5 * seed + turn,
            )
            Run(state.run.instance, "pcmca", False).offer(reduced.whole_tree(annealer.arc_into))
        assert (annealer.arc_into != start).any()
        vertices, order, place, time = annealer.tree
        size, depth, below = (
            np.zeros(reduced.size),
            np.zeros(reduced.size),
            [set() for _ in vertices],
        )
        for vertex, terminal in enumerate(vertices["terminal"]):
            above = vertex
            while above >= 0:
                size[above], depth[vertex] = (
                    size[above] + 1,
                    depth[vertex] + vertices["span"][above],
                )
                below[above] |= {terminal} - {-1}
                above = vertices["parent"][above]
            assert terminal < 0 or time[terminal] == pytest.approx(depth[vertex], abs=1e-6), seed
        assert vertices["size"].tolist() == size.tolist(), seed
        assert not vertices["wait"][vertices["count"] == 0].any(), seed
        for vertex, terminals in zip(vertices, below, strict=True):
            assert set(order[place[vertex["first"]] :][: vertex["count"]]) == terminals, seed


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_alone_it_finds_most_known_optima(problem):
    hits = []
    for seed in range(28):
        instance, optimum, _ = glued_instance(seed, problem, (10, 40))
        state = Run(instance, problem, False)
        if (tree := tree_with_times(state.graph, -state.graph.cost, timed=False)) is not None:
            state.offer(tree)
            cost = searched(state, 9, WITH_TIMES if problem == "pcmca-wt" else WITHOUT_TIMES)
            hits.append(cost == pytest.approx(optimum))
    assert sum(hits) > 0.7 * len(hits) > 7


def kinds_of_network():
    town, random = pcarb.plane_instance(1500, precedences=15), np.random.default_rng(0)
    yield "pairs", town
    yield "classes", pcarb.plane_instance(1500, pattern="classes", precedences=75)
    yield "chain", pcarb.plane_instance(1500, shape="grid", pattern="chain", precedences=20)
    yield "cycles", town.with_pairs(town.precedences[:5, ::-1])
    costs = np.where((town.tails + town.heads) % 4 == 0, 0, town.costs / 7)
    yield "zeros and fractions", replace(town, costs=costs)
    kept = random.random(len(costs)) < 0.75
    kept |= np.array(waiting_state(town).run.solution.parent)[town.heads] == town.tails
    yield (
        "one-way",
        replace(town, tails=town.tails[kept], heads=town.heads[kept], costs=town.costs[kept]),
    )
    leaves = np.arange(1500, 4000)
    yield (
        "free leaves",
        pcarb.Instance(
            tuple(range(4000)),
            np.append(town.tails, leaves % 1500),
            np.append(town.heads, leaves),
            np.append(town.costs, 0 * leaves),
            town.precedences,
        ),
    )


@pytest.mark.slow
def test_on_any_kind_of_network_the_tree_comes_near_the_cheapest_arborescence():
    for kind, instance in kinds_of_network():
        state = waiting_state(instance)
        while not state.ascent.passes:
            state.ascent.advance()
        bound, greedy = map(state.run.unscale, (state.ascent.bound, state.run.objective))
        assert searched(state.run, 5) < 1.05 * bound < 0.9 * greedy, kind


def test_a_long_chain_that_follows_the_distance_starts_from_shortest_paths():
    state = waiting_state(pcarb.read_instance(CASES / "solving/grid3000-chain.json"))
    list(GREEDY.work(state))
    assert state.run.objective <= 89_851


def test_a_network_that_is_a_tree_leaves_nothing_to_search():
    path = pcarb.Instance.from_arcs([(k, k + 1, 2) for k in range(5)], 0, undirected=True)
    assert searched(waiting_state(path).run, 2) == run("cycle", path).objective == 10
