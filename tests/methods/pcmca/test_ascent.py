"""The parts of `ascent`."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import THOROUGH, solved_with_log

import pcarb
from pcarb.graphs.graph import build_graph, successors
from pcarb.methods.pcmca.ascent import DualAscent
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.methods.pcmca.valid_paths import PathSearch
from pcarb.run import Run
from pcarb.verification.small_instances import small_instance


def ascended(instance):
    ascent = DualAscent(build_graph(instance))
    while ascent.passes < 2:
        ascent.advance()
    return ascent


def test_the_path_search_agrees_with_trying_every_path():
    found = missing = 0
    for seed in range(300):
        instance = small_instance(seed)
        run = Run(instance, "pcmca", False)
        graph = run.graph
        digraph = nx.empty_graph(graph.size, nx.DiGraph)
        digraph.add_edges_from(zip(graph.tail.tolist(), graph.head.tolist(), strict=True))
        for target in set(range(graph.size)) - {graph.root}:
            valid = [
                path
                for path in nx.all_simple_paths(digraph, graph.root, target)
                if not any(t in successors(graph, s) for t, s in combinations(path, 2))
            ]
            path = PathSearch(run).path_to(target)
            assert path in (valid or [None]), seed
            found, missing = found + bool(valid), missing + (not valid)
    assert min(found, missing) > 30


@pytest.mark.parametrize(("size", "degree"), [(70, 14), (300, 4)])
@pytest.mark.parametrize("seed", range(2 * THOROUGH))
@pytest.mark.slow
def test_without_precedences_the_ascent_reaches_edmonds_optimum(size, degree, seed):
    instance = pcarb.random_instance(size, arcs_per_vertex=degree, precedences=0, seed=seed)
    digraph = nx.DiGraph()
    digraph.add_weighted_edges_from(
        zip(instance.tails, instance.heads, instance.costs, strict=True)
    )
    expected = nx.minimum_spanning_arborescence(digraph).size("weight")
    assert ascended(instance).bound == expected


@pytest.mark.parametrize("seed", range(3))
def test_on_a_large_graph_the_duals_pay_for_the_tree(seed):
    """There, sets grow many steps in one turn, and large ones are put off."""
    instance = pcarb.random_instance(6000, arcs_per_vertex=4, precedences=300, seed=seed)
    run = Run(instance, "pcmca", True)
    ascent = ascended(instance)
    TreeFinder(run).first_tree(ascent.priority())
    used = np.array(run.solution.parent)[run.graph.head] == run.graph.tail
    assert ascent.reduced.min() >= 0
    assert 0.995 * run.objective < ascent.bound + ascent.reduced[used].sum() <= run.objective


def test_pauses_change_nothing_in_the_ascent(monkeypatch):
    instance = pcarb.random_instance(300, precedence_density=0.3, seed=1)
    whole = ascended(instance)
    monkeypatch.setattr("pcarb.methods.pcmca.ascent._SLICE", 1000)
    assert ascended(instance).reduced.tolist() == whole.reduced.tolist()


def test_the_log_shows_the_phases(capsys):
    instance = pcarb.random_instance(120, precedence_density=0.5, seed=1)
    outcome, table = solved_with_log(capsys, "ascent", instance)
    assert list(table)[:4] == ["dual ascent", "greedy tree", "reduction", "root LP"]
    assert float(table["dual ascent"][3]) < outcome.objective <= float(table["greedy tree"][2])


@pytest.mark.slow
def test_exchanges_are_not_set_up_on_a_dense_graph_whose_lp_is_quick(capsys):
    instance = pcarb.random_instance(
        1500, arc_density=0.3, precedence_density=0.95, cost_range=(1, 1000)
    )
    outcome, table = solved_with_log(capsys, "ascent", instance)
    assert outcome.status == "optimal"
    assert "root LP" in table
    assert "exchange" not in table


def test_a_unit_that_is_left_out_does_no_work_and_changes_no_optimum(capsys):
    town = pcarb.plane_instance(1500, shape="grid", precedences=40, seed=1)
    usual, table = solved_with_log(capsys, "ascent", town)
    for unit in ("exchange", "reduction"):
        outcome, rest = solved_with_log(capsys, "ascent", town, options={"without": unit})
        assert (outcome.status, outcome.objective) == ("optimal", usual.objective)
        assert unit in table.keys() - rest.keys()
    with pytest.raises(pcarb.InputError, match="did you mean 'exchange'"):
        pcarb.solve(town, options={"without": "exchanges"})
