"""A core has the optimum of its network, and is as small as the rules allow."""

import math
from itertools import product

import numpy as np
import pytest
from helpers import THOROUGH, network, run, solved_with_log
from sparse_networks import thin_network

import pcarb
from pcarb.graphs.graph import build_graph
from pcarb.methods.exchange.annealer import ExchangeAnnealer
from pcarb.methods.pcmca import method
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.pcmca.reduced_run import reduced_run
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.run import Run
from pcarb.verification.enumeration import enumerated_optimum


def reduced_of(instance, timed=False):
    return ReducedNetwork(build_graph(instance), timed, cheapest_tree)


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_the_cores_trees_cost_what_it_says_and_hold_a_best_one(problem):
    removed = 0
    for seed in range(120 * THOROUGH):
        instance = thin_network(seed, 11, 1 + seed % 3, 1 + seed % 2)
        reduced, state = (
            reduced_of(instance, problem == "pcmca-wt"),
            Run(instance, problem, False),
        )
        timing = reduced.pairs if problem == "pcmca-wt" else reduced.pairs[:0]
        walker, links = ExchangeAnnealer(reduced, timing), reduced.links
        entering = [
            np.flatnonzero((links.head == j) & (links.cost < math.inf)) for j in range(reduced.size)
        ]
        for arcs in product([-1], *entering[1:]):
            parent = reduced.whole_tree(np.array(arcs))
            try:
                cost = state.offer(parent)
            except pcarb.CheckError:
                continue
            assert walker.cost(np.array(arcs)) == pytest.approx(cost), seed
            assert tuple(reduced.reduced_tree(parent)) == arcs, seed
        assert state.objective == pytest.approx(enumerated_optimum(instance, problem)), seed
        removed += instance.size - reduced.size
    assert removed > 4 * 120 * THOROUGH


K4 = "a-b:1 a-c:2 a-d:3 b-c:4 b-d:5 c-d:6"


@pytest.mark.parametrize(
    ("links", "left", "arcs", "fixed_cost"),
    [
        # No vertex of the dangling part has fewer than three links.
        (f"r-s:1 r-t:1 s-t:1 t-a:7 {K4}", "rst", 4, 13),
        # The chain costs 2 + 1 if it is broken, and 9 more either way if it is not.
        ("r-s:1 r-t:1 s-a:2 a-b:9 b-t:1", "rst", 4, 3),
        # Nothing leads back over the bridge, so a is entered by it, and b, c and d from there.
        (f"r-a:7 {K4} b-s:1 c-t:1 d-s:1 d-t:1", "rbcdst", 17, 7),
        ("r>a:5 a>s:1 a>t:1 a>b:1 b>s:1 b>t:1", "rst", 4, 6),
    ],
)
def test_each_rule_on_a_network_where_it_decides(links, left, arcs, fixed_cost):
    both_ways = [
        f"{i}>{rest} {rest[0]}>{i}{rest[1:]}"
        for i, rest in (link.split("-") for link in links.split() if "-" in link)
    ]
    instance = network(" ".join(both_ways) or links, "s<t")
    reduced = reduced_of(instance)
    assert {instance.names[vertex] for vertex in reduced.vertices} == set(left)
    # No tree may use the arc from t to s, if the network itself has it.
    assert (np.isfinite(reduced.links.cost).sum(), reduced.fixed_cost) == (
        arcs - ("s-t" in links),
        fixed_cost,
    )


def test_with_times_a_vertex_stays_whose_one_wait_can_serve_two():
    instance = network("r>a:1 a>b:1 a>c:1 r>s:5", "s<b s<c")
    assert [reduced_of(instance, timed).size for timed in (False, True)] == [4, 5]


@pytest.mark.slow
def test_ascent_on_reduced_networks_agrees_with_the_papers_model(monkeypatch):
    restarts = []

    def counted(*arguments):
        restarts.append(inner := reduced_run(*arguments))
        return inner

    monkeypatch.setattr(method, "reduced_run", counted)
    monkeypatch.setattr(method, "_LP_HEAD_START", -1e6)
    for seed in range(100 * THOROUGH):
        instance = thin_network(seed, 60, 25, 12)
        ours = run("ascent", instance, seed=seed)
        if len(restarts) and restarts[-1]:
            assert ours.status == "optimal"
            assert ours.objective == pytest.approx(run("set", instance).objective), seed
            restarts.append(None)
    assert sum(map(bool, restarts)) >= 10 * THOROUGH


def test_a_town_of_thousands_is_proved_on_its_reduced_network(capsys):
    outcome, table = solved_with_log(
        capsys, "ascent", pcarb.plane_instance(2000, shape="grid", precedences=40, seed=1)
    )
    assert outcome.status == "optimal"
    assert "reduction" in table
