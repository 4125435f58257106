"""Networks that are nearly trees, against all their spanning trees."""

import math
from itertools import combinations, pairwise, product
from random import Random

import networkx as nx
import numpy as np
import pytest
from helpers import THOROUGH, run, waiting_state

import pcarb
from pcarb.graphs.graph import build_graph
from pcarb.methods.waiting.bounds.dominators.relaxation import relax
from pcarb.methods.waiting.bounds.dominators.unit import DOMINATORS
from pcarb.problem.errors import CheckError
from pcarb.problem.relations import binding_pairs
from pcarb.runner.repair import as_solution
from pcarb.verification.enumeration import enumerated_optimum


def nearly_a_tree(seed, size, loops):
    """Deep or bushy, with one-way links, free ones, fractions, and each pattern of R."""
    random, arcs = Random(seed), []
    reach, unit = random.choice([2, 5, size]), random.choice([1, 1, math.pi])
    links = [(random.randrange(max(0, v - reach), v), v) for v in range(1, size)]
    for i, j in links + [random.sample(range(size), 2) for _ in range(loops)]:
        cost = unit * random.choice([0, *range(1, 9), 30])
        arcs += [(i, j, cost), (j, i, cost + random.choice([0, 0, 3]))][
            : 1 + (random.random() < 0.85)
        ]
    leaves = sorted(set(range(1, size)) - {i for i, _ in links})
    some = random.sample(leaves, len(leaves)) + random.sample(range(1, size), seed % 3 // 2)
    some, network = list(dict.fromkeys(some)), pcarb.Instance.from_arcs(arcs, 0)
    return [
        network.with_classes(some[:2], some[2:]),
        network.with_classes(some[:1], some[1:3], some[3:]),
        network.with_precedences(pairwise(some[:5])),
        network.with_precedences(pair for pair in combinations(some, 2) if random.random() < 0.25),
    ][seed % 4]


def best_of_all_trees(instance):
    links = nx.Graph(zip(instance.tails.tolist(), instance.heads.tolist(), strict=True))
    best, on_loops = (
        math.inf,
        set(links.edges) - {e for b in nx.bridges(links) for e in (b, b[::-1])},
    )
    for dropped in combinations(on_loops, len(links.edges) - instance.size + 1):
        above = dict(nx.bfs_predecessors(nx.restricted_view(links, [], dropped), instance.root))
        try:
            parent = [above.get(v, -1) for v in range(instance.size)]
            best = min(best, as_solution(instance, "pcmca-wt", parent).objective)
        except CheckError:
            continue
    return best


def by_dominators_alone(instance):
    state = waiting_state(instance)
    for _ in () if state.run.closed else DOMINATORS.work(state):
        pass
    assert state.run.closed
    return state.run.unscale(state.run.objective)


@pytest.mark.slow
def test_the_first_bound_never_passes_the_optimum_and_often_decides():
    decides = infeasible = 0
    for seed in range(300 * THOROUGH):
        instance = nearly_a_tree(seed, 8, 2)
        plain, timed = (enumerated_optimum(instance, own) for own in ("pcmca", "pcmca-wt"))
        relaxed = relax(build_graph(instance), binding_pairs(instance))
        bound = relaxed.arc_cost + relaxed.timing.waiting if relaxed else math.inf
        assert bound <= timed * (1 + 1e-12), seed
        decides += plain < 0.99 * timed and bound == pytest.approx(timed)
        infeasible += timed == math.inf
        if plain < math.inf:
            assert by_dominators_alone(instance) == pytest.approx(timed), seed
    assert decides > 40 and infeasible > 5


@pytest.mark.slow
def test_beyond_enumeration_the_search_finds_the_best_of_all_spanning_trees():
    solved = 0
    for seed in range(16 * THOROUGH):
        instance = nearly_a_tree(seed, 40, 2)
        best = best_of_all_trees(instance)
        assert run("cycle", instance).objective == pytest.approx(best), seed
        if best < math.inf:
            assert by_dominators_alone(instance) == pytest.approx(best), seed
            solved += 1
    assert solved > 9


@pytest.mark.parametrize("seed", range(THOROUGH))
@pytest.mark.slow
def test_a_large_feeder_is_proved_with_little_work(seed):
    feeder = pcarb.feeder_instance(2000, loops=4, seed=seed)
    assert len(feeder.costs) == 2 * (feeder.size - 1 + 4) and len(feeder.precedences) == 4 * 1396
    outcome = run("cycle", feeder, options={"work_limit": 5})
    assert outcome.status == "optimal" and outcome.objective > 1.5 * run("ascent", feeder).objective


def test_a_conflict_that_the_network_forces_is_named_without_a_search(no_forks):
    arms = [(0, 1, 1), (0, 500, 1), *((v, v + 1, 1) for v in range(1, 999) if v != 499)]
    pairs = [(499, 501), (999, 1), (3, 700)]
    crossed = pcarb.Instance.from_arcs(arms, 0, pairs, undirected=True)
    result = pcarb.solve(crossed, "pcmca-wt", options={"work_limit": 1e-9})
    assert (result.status, result.record.nodes) == ("infeasible", 0)
    assert "999 precedes 1, which is on every path to" in result.record.message
    told = pcarb.explain(crossed, "pcmca-wt")
    assert len(told.conflict) == 2 and (999, 1) in told.conflict and told.conflict_is_minimal
    free = crossed.changed(costs=np.zeros(len(crossed.costs)))
    assert pcarb.solve(free, "pcmca-wt").objective == 0


def test_the_command_generates_feeders(cli):
    assert cli("generate", "feeder", "--junctions=50", "--loops=2", "-o=f.json")[0] == 0
    feeder = pcarb.read_instance("f.json")
    first, others = (f"h{k}" for k in range(1, 5)), (f"h{k}" for k in range(5, 36))
    named = {(feeder.names[s], feeder.names[t]) for s, t in feeder.precedences}
    assert named == set(product(first, others))
    assert (
        "room for 0 to" in cli("generate", "feeder", "--junctions=9", "--loops=99", "-o=g.json")[2]
    )
