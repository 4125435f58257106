"""A limit that a model or its parameters set ends a run, and proves nothing."""

import shutil

import pytest
from helpers import CASES, public, run

import pcarb

LEVELS = pytest.mark.parametrize("level", ["lp", "root", "ip"])
HARD = pcarb.random_instance(12, precedence_density=0.3, seed=2)


@pytest.fixture
def net(tmp_path, monkeypatch):
    shutil.copytree(CASES / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    return pcarb.read_instance("models/net.csv")


@LEVELS
def test_an_objective_limit_gives_at_most_a_bound(net, level):
    outcome = run("cutoff", net, relaxation=level)
    assert outcome.status == ("no_tree" if level == "lp" else "feasible")
    assert outcome.bound == pytest.approx(1)
    assert "objective limit" in outcome.message


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
@pytest.mark.slow
def test_no_objective_limit_changes_what_is_proved(plug_in, problem):
    name = "set" if problem == "pcmca" else "da"
    instance = pcarb.random_instance(7, precedence_density=0.4, seed=4)
    optimum = run(name, instance).objective
    for limit in (optimum - 1.5, optimum, optimum + 0.5, 3 * optimum):
        build = f"    {name}.build(model)\n    model.scip.setObjlimit({limit})\n"
        plug_in("capped", f"from pcarb.models import {name}\ndef build(model):\n{build}", problem)
        outcome = run("capped", instance)
        assert outcome.bound <= optimum <= outcome.objective
        assert outcome.status == "optimal" or limit <= optimum


def test_a_model_that_stops_itself_is_not_ctrl_c(cli, net):
    code, out, _ = cli("solve", "models/net.csv", "--model", "halt")
    assert (code, "the model interrupted SCIP" in out) == (0, True)
    outcome = run("halt", net)
    assert outcome.status in ("feasible", "no_tree")
    assert outcome.bound <= 30 <= outcome.objective


@LEVELS
@pytest.mark.parametrize(
    "limit", [{"limits/totalnodes": 0}, {"limits/nodes": 0}, {"limits/time": 0.0}]
)
def test_a_run_that_a_parameter_stops_has_not_finished(level, limit):
    outcome = run("da", HARD, relaxation=level, scip_parameters=limit)
    assert outcome.status in ("feasible", "no_tree")
    assert "a limit that the model set" in outcome.message


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("gap", 0.9),
        ("absgap", 500),
        ("primal", 2000),
        ("solutions", 1),
        ("bestsol", 1),
        ("softtime", 0),
    ],
)
def test_a_limit_on_the_best_solution_stops_the_run_without_a_proof(name, limit, plain):
    outcome = run("da", HARD, scip_parameters={f"limits/{name}": limit}, plain_scip=plain)
    assert (outcome.status, outcome.bound < outcome.objective) == ("feasible", True)


def test_an_lp_that_never_began_is_not_optimal():
    limit = {"limits/totalnodes": 0}
    assert run("set", public("ft53.3"), relaxation="lp", scip_parameters=limit).status == "no_tree"
