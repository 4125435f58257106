"""The search for trees with optional vertices. `Run.offer` checks each tree that it finds."""

from itertools import count, islice
from random import Random

import numpy as np
import pytest
from helpers import THOROUGH, network, run
from sparse_networks import thin_network

import pcarb
from pcarb.graphs.graph import build_graph
from pcarb.methods.pcmca.ascent import DualAscent
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.methods.steiner import search
from pcarb.methods.steiner.optional import steiner_graph
from pcarb.problem.spanning import SpanningForm
from pcarb.run import Run


def spanning(instance, seed, share):
    served = Random(seed).sample(instance.names, int(share * instance.size))
    return SpanningForm(instance.with_served(served), "pcmca").instance


def searched(instance, turns):
    """The cost of a first tree, and of the best after so many turns."""
    own = Run(instance, "pcmca", False)
    TreeFinder(own).first_tree(DualAscent(own.graph).priority())
    first = own.objective
    list(islice(search.path_exchanges(own, steiner_graph(own.graph), count().__next__), turns))
    return first, own.objective


@pytest.mark.slow
def test_it_reaches_the_optimum_on_thin_networks_with_one_way_links_and_precedences():
    tried = reached = improved = 0
    for seed in range(60 * THOROUGH):
        instance = thin_network(seed, 60, 40, 25)
        instance = instance.with_root([instance.names[instance.root], *range(seed % 3)])
        instance = spanning(instance, seed, 0.25)
        if (exact := run("ascent", instance, options={"without": "exchange"})).solution:
            first, best = searched(instance, 100)
            assert best >= exact.objective - 1e-9
            tried, improved = tried + 1, improved + (best < first)
            reached += best <= exact.objective + 1e-9
    assert tried > 30 and improved > tried / 2 and reached > 0.9 * tried


def test_every_tree_on_its_way_keeps_the_precedences(monkeypatch):
    town = pcarb.plane_instance(150, pattern="classes", precedences=40)
    instance, anneal, costs = spanning(town, 0, 0.3), search.anneal, set()

    def checked(steiner, forest, *arguments):
        result = anneal(steiner, forest, *arguments)
        costs.add(
            cost := Run(instance, "pcmca", True).offer(search._whole_tree(steiner, forest.arc))
        )
        assert cost == pytest.approx(forest.cost[0])
        return result

    monkeypatch.setattr(search, "anneal", checked)
    monkeypatch.setattr(search, "_HOT", 5)
    searched(instance, 100)
    assert len(costs) > 30


def test_a_town_comes_within_a_percent_of_its_bound():
    instance = spanning(pcarb.plane_instance(1000), 0, 0.1)
    first, best = searched(instance, 120)
    assert best < 1.01 * run("ascent", instance, gap=0.5).bound < first


@pytest.mark.parametrize(
    ("arcs", "pairs"),
    [("r>a:1 a>b:2", ""), ("r>z:0 z>a:0 r>b:1 r>c:1", "b<z"), ("r>z:1 z>a:0 r>b:1", "b<z")],
)
def test_other_instances_are_not_taken_for_such(arcs, pairs):
    assert steiner_graph(build_graph(network(arcs, pairs))) is None


def test_the_optional_vertices_are_recognised():
    found = steiner_graph(build_graph(network("r>z:0 z>a:0 r>a:2 a>b:1", "b<z")))
    assert (found.unused, np.flatnonzero(found.required).tolist()) == (1, [0, 3])
