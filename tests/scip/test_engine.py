"""The help that every formulation gets, and that it changes no answer."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
from helpers import THOROUGH, network, run

import pcarb
from pcarb.graphs.graph import build_graph
from pcarb.models import da
from pcarb.run import Run
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import find_model
from pcarb.runner.settings import Settings
from pcarb.scip import core_arcs, handler
from pcarb.scip import sparse_cuts as short_cuts
from pcarb.scip.driver import build_formulation
from pcarb.scip.rows import Cut
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.glued_instances import glued_instance
from pcarb.verification.verify import find_fault

HARD = pcarb.random_instance(14, precedence_density=0.3, seed=2)
SET = "def build(model):\n    x = model.arc_variables()\n    model.add_set_cuts()\n"
MINIMISE = "    model.minimise(model.arc_cost())\n"


@pytest.fixture
def tiny_core(monkeypatch):
    """Pricing and thinned cuts, which otherwise need thousands of arcs."""
    monkeypatch.setattr(core_arcs, "_MOST_ARCS_AT_ONCE", 0)
    monkeypatch.setattr(handler, "_COEFFICIENTS_PER_ROUND", 30)
    monkeypatch.setattr(core_arcs, "_DEGREE", 1)
    monkeypatch.setattr(core_arcs, "_LEAST_ARCS", 0)


def varied(seed, size):
    return pcarb.random_instance(
        size,
        arc_density=[0.3, 1][seed % 2],
        precedence_density=[0.1, 0.3, 0.6][seed % 3],
        cost_range=[(0, 5), (1, 1000)][seed % 5 < 3],
        whole_costs=seed % 4 < 2,
        seed=seed,
    )


@pytest.mark.parametrize("model", ["path", "set", "mcf", "da", "aac"])
@pytest.mark.slow
def test_the_lp_value_is_that_of_plain_scip(tiny_core, model):
    for seed in range(8 * THOROUGH):
        instance = varied(seed, 10 if model == "mcf" else 18)
        helped, plain = (run(model, instance, relaxation="lp", plain_scip=p) for p in (False, True))
        assert helped.status == plain.status == "optimal"
        assert helped.bound == pytest.approx(plain.bound, rel=1e-6), seed


@pytest.mark.parametrize(
    ("model", "method", "size"),
    [("set", "ascent", 45), ("path", "ascent", 20), ("da", "cycle", 10), ("aac", "cycle", 9)],
)
@pytest.mark.slow
def test_with_pricing_and_thinned_cuts_the_optimum_is_our_methods(tiny_core, model, method, size):
    for seed in range(6 * THOROUGH):
        ours, theirs = (run(name, varied(seed, size)) for name in (method, model))
        assert ours.status == theirs.status == "optimal"
        assert ours.objective == pytest.approx(theirs.objective), seed


@pytest.mark.parametrize("model", ["set", "da", "aac"])
@pytest.mark.slow
def test_no_claim_is_wrong_on_glued_instances(tiny_core, model):
    gaps = []
    for seed in range(10 * THOROUGH):
        instance, optimum, _ = glued_instance(seed, find_model(model).problem)
        outcome = run(model, instance, scip_parameters={"limits/nodes": 3})
        assert outcome.bound <= optimum * (1 + 1e-7), seed
        assert optimum <= outcome.objective * (1 + 1e-7), seed
        if outcome.gap is not None:  # three nodes may find no tree
            gaps.append(outcome.gap)
    assert len(gaps) > 9 * THOROUGH and sum(gaps) / len(gaps) < 0.12


@pytest.mark.slow
def test_a_graph_that_is_large_enough_for_pricing_has_the_optimum_of_our_method():
    instance = pcarb.random_instance(150, precedence_density=0.002, cost_range=(1, 1000), seed=3)
    assert core_arcs.needs_pricing(build_graph(instance))
    outcome = run("set", instance)
    assert (outcome.status, outcome.objective) == ("optimal", run("ascent", instance).objective)


@pytest.mark.parametrize("seed", range(20))
def test_a_shortened_cut_holds_wherever_the_cut_does_and_is_as_violated(tiny_core, seed):
    graph, draw = build_graph(varied(seed, 9)), random.Random(seed)
    count = len(graph.cost)
    entering = [range(graph.start[j], graph.start[j + 1]) for j in range(graph.size)]

    def parents():
        return np.bincount([draw.choice(arcs) for arcs in entering if arcs], minlength=count)

    point, arcs = (parents() + parents()) / 2, draw.choices(range(count), k=draw.randint(1, count))
    side = point[arcs].sum() + (0.5 if seed % 2 else -0.5)
    cut = Cut(arcs, lower=side) if seed % 2 else Cut(arcs, upper=side)
    writer = short_cuts.CutWriter(graph, None, np.arange(count), core_arcs.core_arcs(graph))
    writer.see(point)
    row = writer.row(cut)
    assert row.lower - row.coefficients @ point[row.addresses] == pytest.approx(0.5)
    for x in (parents() for _ in range(300)):
        if cut.lower <= x[arcs].sum() <= cut.upper:
            assert row.lower <= row.coefficients @ x[row.addresses] <= row.upper


def test_a_copy_in_a_users_folder_takes_the_very_same_steps(plug_in):
    plug_in("mine", Path(da.__file__).read_text())
    ours, theirs = (run(model, HARD, relaxation="root") for model in ("da", "mine"))
    assert (ours.solution, ours.bound, ours.cuts) == (theirs.solution, theirs.bound, theirs.cuts)


def built(build, plain=False):
    return build_formulation(Run(HARD, "pcmca-wt", True, plain_scip=plain), build)


def test_a_model_has_all_of_r_and_finds_its_rows_in_scip_when_it_looks():
    helped, plain = built(da.build), built(da.build, plain=True)
    assert helped.precedences == [tuple(pair) for pair in HARD.precedences.tolist()]
    assert len(helped.scip.deferred) > 2 * len(helped.arcs)
    implied = len(helped.precedences) - len(helped.run.timing_pairs)
    assert helped.scip.getNConss() == plain.scip.getNConss() - implied < plain.scip.getNConss()


def test_the_arc_cost_follows_a_models_edits_of_the_costs():
    model = built(lambda model: model.arc_variables())
    arc = model.arcs[0]
    model.cost[arc] = -7.0
    assert model.arc_cost()[model.x[arc]] == -7


def test_a_row_that_is_not_linear_goes_to_scip(plug_in):
    row = "    model.add([x[0, 1] * x[1, 2] <= 0])\n"
    plug_in("mine", SET + row + MINIMISE)
    assert run("mine", network("r>a:1 a>b:1 r>b:5"), relaxation="lp").bound > 2


@pytest.mark.parametrize("level", ["lp", "root", "ip"])
@pytest.mark.parametrize("model", ["aac", "mine"])
def test_an_lp_that_only_deferred_rows_bound_is_solved(plug_in, model, level):
    rows = "    y = model.variables('y', [0, 1])\n    model.add([y[0] == y[1], y[1] <= 2])\n"
    plug_in("mine", f"{SET}{rows}    model.minimise(model.arc_cost() + 2 - y[0])\n")
    outcome = run(model, network("r>a:2 r>b:7 a>b:1 b>c:3 a>c:5", "b<c"), relaxation=level)
    assert (outcome.status, outcome.bound) == ("optimal", pytest.approx(6))


@pytest.mark.parametrize("model", ["path", "set", "mcf", "da", "aac"])
def test_a_formulation_has_a_tree_before_it_is_built_unless_it_is_plain(model):
    helped, plain = (run(model, HARD, time_limit=1e-6, plain_scip=p) for p in (False, True))
    assert helped.status == plain.status == "time_limit"
    assert helped.objective < plain.objective == math.inf


@pytest.mark.parametrize("model", ["set", "da"])
def test_the_trees_from_lp_points_are_near_the_optimum(model):
    instance = varied(1, 60 if model == "set" else 12)
    optimum = run("ascent" if model == "set" else "cycle", instance).objective
    first = run(model, instance, time_limit=1e-6).objective
    assert run(model, instance, relaxation="root").objective <= 1.02 * optimum < first


@pytest.mark.parametrize(
    "refusal", ["raise pcarb.InputError('not this one')", "model.require_room(1e12)"]
)
def test_a_model_that_refuses_is_credited_with_nothing(plug_in, refusal):
    plug_in("mine", f"import pcarb\n{SET}    {refusal}\n")
    record = solve_to_record(HARD, find_model("mine"), Settings())
    assert record.status in ("refused", "too_large")
    assert (record.objective, record.parent, record.gap) == (None, None, None)
    assert {point["objective"] for point in record.trace} == {None}


def test_a_model_that_excludes_every_tree_does_not_prove_the_engines(plug_in):
    plug_in("mine", f"{SET}    model.add(arc <= 0 for arc in x.values())\n{MINIMISE}")
    with pytest.raises(pcarb.SolverError, match="exclude every tree as cheap"):
        pcarb.solve(network("r>a:5 r>b:5 a>b:1 b>a:1"), model="mine")


def test_verify_finds_a_fault_that_the_engines_tree_hides(plug_in):
    instance = network("r>a:1 r>b:5 a>b:1")
    row = "    if model.run.plain_scip:\n        model.add([x[1, 2] <= 0])\n"
    plug_in("mine", SET + row + MINIMISE)
    fault = find_fault(find_model("mine"), instance, enumerated_optimum(instance, "pcmca"))
    assert "in plain SCIP it claims the bound 6" in fault.text


def test_the_record_says_whether_there_was_help(no_forks, cli):
    records = [
        pcarb.solve(HARD, model="set").record,
        pcarb.solve(HARD, model="set", plain_scip=True).record,
        pcarb.solve(HARD, model="ascent").record,
    ]
    assert [record.plain_scip for record in records] == [False, True, None]
    pcarb.write_instance(HARD, "hard.json")
    assert (
        '"plain_scip": true'
        in cli("solve", "hard.json", "--model=set", "--plain-scip", "--json")[1]
    )
    assert "no formulation" in cli("solve", "hard.json", "--plain-scip")[2]


@pytest.mark.parametrize(("level", "flows_are_deferred"), [("lp", False), ("ip", True)])
def test_at_lp_only_rows_with_a_big_m_are_deferred(level, flows_are_deferred):
    """`mcf` is `da` with rows y <= x. Deferred, they make its LP a hundred times slower."""
    state = Run(pcarb.random_instance(8), "pcmca-wt", True, level)
    da, mcf = (build_formulation(state, find_model(name).build) for name in ("da", "mcf"))
    assert len(da.scip.deferred) > len(da.arcs)
    assert (len(mcf.scip.deferred) > len(da.scip.deferred)) == flows_are_deferred
