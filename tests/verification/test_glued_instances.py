"""The known optima are right, and the instances are as varied as they are meant to be."""

import numpy as np
import pytest
from helpers import run

from pcarb.graphs.ties import ties_of
from pcarb.problem.relations import essential_pairs
from pcarb.run import Run
from pcarb.verification.glued_instances import glued_instance


@pytest.mark.parametrize(("problem", "model"), [("pcmca", "set"), ("pcmca-wt", "da")])
def test_the_papers_model_finds_the_known_optimum(problem, model):
    for seed in range(14):
        instance, optimum, parent = glued_instance(seed, problem, (10, 18))
        assert Run(instance, problem, False).offer(parent) == pytest.approx(optimum), seed
        assert run(model, instance).objective == pytest.approx(optimum), seed


def test_they_have_all_sizes_and_cycles_in_r():
    instances = [glued_instance(seed, "pcmca-wt").instance for seed in range(28)]
    sizes = [instance.size for instance in instances]
    leads = [ties_of(i.size, essential_pairs(i)).lead for i in instances]
    assert 10 <= min(sizes) < 20 < 55 < max(sizes) <= 70
    assert 5 < sum((lead != np.arange(len(lead))).any() for lead in leads) < 25


def test_verify_finds_a_fault_that_only_larger_instances_show(cli, plug_in):
    plug_in("late", "def solve(run):\n    run.prove(1e15 * (run.graph.size > 9))\n")
    assert cli("verify", "late", "--count", "5")[0] == 0
    code, out, _ = cli("verify", "late", "--count", "5", "--glued")
    assert (code, "it claims the bound" in out) == (1, True)
