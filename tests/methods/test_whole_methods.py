"""`ascent`, `cycle` and `anneal` as wholes."""

import math
import os
from itertools import count

import pytest
from helpers import CASES, THOROUGH, command, run

import pcarb
from pcarb.run import Run
from pcarb.runner.registry import find_model
from pcarb.runner.settings import Settings
from pcarb.verification.glued_instances import glued_instance
from pcarb.verification.verify import find_fault


@pytest.mark.parametrize(
    ("ours", "theirs", "sizes"),
    [("ascent", "set", [*range(20, 50, 2)]), ("cycle", "da", [9, 10, 11] * 3)],
)
@pytest.mark.slow
def test_our_method_agrees_with_the_papers_beyond_enumeration(ours, theirs, sizes):
    for seed, size in enumerate(sizes * THOROUGH):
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


def stopped_after(monkeypatch, looks):
    """The time is up after so many looks at the clock, on a machine of any speed."""
    left = count(looks, -1)
    monkeypatch.setattr(Run, "seconds_left", lambda run: 1e6 if next(left) > 0 else 0)


@pytest.mark.parametrize("model", ["ascent", "cycle"])
def test_stopped_by_its_limit_a_method_has_a_tree_and_a_bound_below_it(model, monkeypatch):
    instance = pcarb.random_instance(400, precedence_density=0.1, cost_range=(0, 100), seed=1)
    stopped_after(monkeypatch, 5)
    outcome = run(model, instance)
    assert outcome.status == "time_limit"
    assert 0 < outcome.bound < outcome.objective < math.inf


@pytest.mark.parametrize("name", ["ascent", "cycle", "anneal"])
@pytest.mark.slow
def test_no_claim_is_wrong_on_glued_instances(name, monkeypatch):
    model, unfinished, seeds = find_model(name), [], range(12 * THOROUGH)
    for seed in seeds:
        instance, optimum, _ = glued_instance(seed, model.problem)
        stopped_after(monkeypatch, 100 if name == "anneal" else 500)
        settings = Settings(seed=seed, time_limit=600)
        assert find_fault(model, instance, optimum, settings, unfinished=unfinished) is None, seed
    assert unfinished.count("ip") < len(seeds) / 2


@pytest.mark.parametrize(
    ("name", "seed", "optimum"),
    [("root-parent-10", 77, 22 / 3), ("no-tree-38", 0, 190), ("unclosed-27", 0, 38.1)],
)
def test_twins_and_cycles_in_r_are_solved(name, seed, optimum, monkeypatch):
    stopped_after(monkeypatch, 5000)
    outcome = run("cycle", pcarb.read_instance(CASES / f"solving/{name}.json"), seed=seed)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("model", ["cycle", "anneal"])
@pytest.mark.parametrize(
    ("name", "seed"), [("segv-depot-50", 0), ("below-successor-60", 5069), ("cycle-in-r-300", 0)]
)
@pytest.mark.slow
def test_twins_and_cycles_in_r_get_a_tree(model, name, seed, monkeypatch):
    file = CASES / f"solving/{name}.json"
    instance, known = pcarb.read_instance(file), file.with_suffix(".tree.json")
    stopped_after(monkeypatch, 60 if known.exists() else 1000)
    cost = pcarb.check(instance, run(model, instance, seed=seed).solution)
    assert cost < (pcarb.read_solution(instance, known).objective if known.exists() else math.inf)


def test_info_mentions_a_cycle_in_r(cli):
    assert (
        "4 vertices, such as 16, lie on cycles" in cli("info", CASES / "solving/no-tree-38.json")[1]
    )
    assert "cycles" not in cli("info", CASES / "solving/segv-depot-50.json")[1]


@pytest.mark.slow
def test_the_cpus_vector_units_do_not_order_ties(tmp_path):
    instance = pcarb.random_instance(60, precedence_density=0.8, cost_range=(1, 9), seed=1)
    pcarb.write_instance(instance, tmp_path / "ties.json")
    (tmp_path / "solve.py").write_text(
        "from itertools import islice; import pcarb, helpers\n"
        "from pcarb.methods.waiting.heuristic import TIMELINE\n"
        "shared = helpers.waiting_state(pcarb.read_instance('ties.json'))\n"
        "print(list(islice(TIMELINE.work(shared), 60)), shared.run.solution)"
    )
    usual = os.environ | {"PYTHONPATH": str(CASES.parent)}
    plain = usual | {"NPY_DISABLE_CPU_FEATURES": "X86_V3"}
    first, second = (command("solve", cwd=tmp_path, env=env, check=True) for env in (usual, plain))
    assert first.stdout == second.stdout


def test_a_seed_fixes_the_run():
    instance = pcarb.random_instance(16, precedence_density=0.4, seed=3)
    first, second = (run("cycle", instance, seed=5) for _ in range(2))
    assert (first.solution, first.nodes, first.cuts) == (second.solution, second.nodes, second.cuts)


@pytest.mark.parametrize("model", ["ascent", "cycle", "anneal"])
@pytest.mark.slow
def test_memory_follows_the_arcs(model, monkeypatch):
    """A table of one byte for each pair of vertices would take 0.9 GB."""
    instance = pcarb.random_instance(30_000, arcs_per_vertex=5, precedences=600)
    baseline = pcarb.solve(pcarb.random_instance(5), model=model).record.peak_memory_mb
    stopped_after(monkeypatch, 10)
    result = pcarb.solve(instance, model=model)
    assert pcarb.check(instance, result.solution) == result.objective
    assert model == "anneal" or result.gap < 0.5
    assert result.record.peak_memory_mb < baseline + 400
