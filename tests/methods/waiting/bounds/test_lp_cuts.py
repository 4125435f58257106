"""The cycle and path cuts, against every tree."""

from itertools import product

import numpy as np
import pytest
from helpers import THOROUGH, public, run

import pcarb
from pcarb.graphs.graph import parents
from pcarb.inequalities.cycles import CycleSeparator
from pcarb.inequalities.paths import PathSeparator
from pcarb.inequalities.rows import LpPoint
from pcarb.run import Run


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
@pytest.mark.slow
def test_cuts_cut_off_their_point_and_no_tree(family):
    count = 0
    for seed in range(10 * THOROUGH):
        instance = pcarb.random_instance(
            6,
            arc_density=0.7,
            precedence_density=0.35,
            cost_range=(0, 20),
            transitive=seed % 2,
            seed=seed,
        )
        scaled_run, trees = Run(instance, "pcmca-wt", True), list(timed_trees(instance))
        graph, random = scaled_run.graph, np.random.default_rng(seed)
        cycles = family == "cycle"
        separate = (
            CycleSeparator(graph, scaled_run.timing_pairs, 10, random)
            if cycles
            else PathSeparator(graph, 10)
        )
        for _ in range(20):
            x = np.zeros(len(graph.cost))
            for share in random.dirichlet([1, 0.3, 0.1]):
                x[trees[random.integers(len(trees))][0]] += share
            used = np.flatnonzero(x > 1e-9)
            for cut in separate(LpPoint(used, x[used], np.zeros(graph.size))):
                row = np.zeros(len(x))
                row[cut.arcs] = cut.coefficients
                assert row @ x < cut.rhs
                assert min(row[a].sum() + w[cut.waiting].sum() for a, w in trees) >= cut.rhs - 1e-9
                count += 1
    assert count > 40


@pytest.mark.slow
def test_the_root_waits_out_a_plateau_of_tied_lp_solutions():
    """With this seed the LP rests below 3,200 for over 50 rounds, and branching adds little."""
    options = {"without": "dominators spans cores sweep beam exchange untimed", "work_limit": 2}
    assert run("cycle", public("p43.1"), seed=2, options=options).bound > 3600
