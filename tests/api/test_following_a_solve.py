"""Traces, progress, logs and starts."""

import json
import re
from itertools import pairwise

import pytest
from helpers import EXAMPLE, PCMCA_MODELS, WT_MODELS, command, network
from warm_python.start import warm_python

import pcarb
from pcarb.records.record import MOST_TRACE_POINTS

VALLEY = pcarb.read_instance(EXAMPLE)
HARD = pcarb.random_instance(45, precedence_density=0.3, seed=1)
CREEPING = """
def solve(run):
    for step in range(1, 3000):
        run.prove(step * run.unit)
        if step == 1500:
            run.offer([-1, 0, 1])
    os.kill(os.getppid(), signal.SIGINT)
    time.sleep(60)
"""


@pytest.mark.parametrize("model", [*PCMCA_MODELS, *WT_MODELS, "anneal", "cpsat_wt"])
def test_a_trace_only_improves_and_ends_in_the_result(model):
    record = pcarb.solve(VALLEY, model=model).record
    last = {"seconds": record.solve_seconds, "objective": record.objective, "bound": record.bound}
    assert record.trace[-1] == last
    for early, late in pairwise(record.trace):
        assert early["seconds"] <= late["seconds"]
        assert early["objective"] is None or early["objective"] >= late["objective"]
        assert early["bound"] is None or early["bound"] <= late["bound"]


def test_a_killed_plug_in_has_a_short_trace_that_keeps_its_first_tree_and_bound(plug_in):
    plug_in("creeping", CREEPING)
    record = pcarb.solve(network("r>a:5001 a>b:7"), model="creeping").record
    assert (record.status, len(record.trace)) == ("interrupted", MOST_TRACE_POINTS)
    assert record.trace[0]["bound"] == 1
    assert next(point["bound"] for point in record.trace if point["objective"]) == 1500
    assert hash(record) is not None


def test_a_function_is_told_of_each_change_and_can_stop_the_solve():
    seen = []
    result = pcarb.solve(VALLEY, "pcmca-wt", progress=seen.append)
    assert (seen[-1].objective, seen[-1].bound, seen[-1].gap) == (result.objective, 32, 0)
    assert len({(step.objective, step.bound) for step in seen}) == len(seen) > 1

    def stop_at_a_tree(step):
        if step.objective:
            raise KeyboardInterrupt

    stopped = pcarb.solve(HARD, "pcmca-wt", progress=stop_at_a_tree)
    assert (stopped.status, stopped.objective > 0) == ("interrupted", True)


@pytest.mark.parametrize(
    ("model", "text"), [("da", "SCIP Status"), ("cycle", "tree 32"), ("cpsat", "CP-SAT")]
)
@pytest.mark.slow
def test_verbose_shows_the_log_beside_clean_json(model, text):
    done = command(
        "pcarb", "solve", EXAMPLE, "--model", model, "--json", "--verbose", python=warm_python()
    )
    assert (json.loads(done.stdout)["status"], text in done.stderr) == ("optimal", True)


@pytest.mark.parametrize("model", [*PCMCA_MODELS, *WT_MODELS, "anneal", "cpsat_wt"])
@pytest.mark.slow
def test_any_model_starts_from_a_given_tree(no_forks, model):
    best = pcarb.solve(VALLEY, model=model)
    record = pcarb.solve(VALLEY, model=model, start=best).record
    assert record.trace[0]["objective"] == record.objective == best.objective
    assert (record.status, record.start) == (best.status, "given")


@pytest.mark.parametrize("model", ["da", "aac", "mcf", "set"])
@pytest.mark.parametrize("plain", [False, True])
def test_scip_looks_no_further_than_the_start(capfd, model, plain):
    best = pcarb.solve(VALLEY, model=model)
    settings = {"scip_parameters": {"limits/totalnodes": 0}, "plain_scip": plain}
    pcarb.solve(VALLEY, model=model, start=best, verbose=True, **settings)
    limit = re.search(r"Primal Bound +: (\S+)", capfd.readouterr().err)[1]
    assert float(limit) == pytest.approx(best.objective, rel=1e-3)


@pytest.mark.parametrize("model", WT_MODELS)
def test_a_poor_start_is_never_called_optimal_even_over_an_arc_that_is_left_out(no_forks, model):
    instance = network("r>a:1.25 a>b:1 r>b:1e9 b>c:2 a>c:4 r>c:9", "c<b")
    result = pcarb.solve(instance, model=model, start={"a": "r", "b": "r", "c": "r"})
    assert (result.status, result.objective) == ("optimal", 9.25)


def test_a_start_leaves_the_lp_value_alone(no_forks):
    best = pcarb.solve(VALLEY, model="da")
    values = {pcarb.solve(VALLEY, model="da", relaxation="lp", start=s).bound for s in (None, best)}
    assert len(values) == 1


def test_a_saved_tree_of_the_other_problem_is_a_start(no_forks, cli):
    cli("solve", EXAMPLE, "-o", "untimed.csv")
    flags = ("--model", "da", "--start", "untimed.csv", "--json")
    assert json.loads(cli("solve", EXAMPLE, *flags)[1])["start"] == "given"


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"t": "r"}, "no parent"),
        ({"t": "x"}, "unknown vertex 'x'"),
        (pcarb.Solution((-1, 0), 1), "2 vertices, not 3"),
        ([-1, 0, 0], "not list"),
    ],
)
def test_a_start_that_is_no_tree_is_refused(start, cause):
    with pytest.raises(pcarb.InputError, match=cause):
        pcarb.solve(network("r>t:1 t>s:1 r>s:5", "s<t"), start=start)


def test_a_heuristic_hands_over_its_tree_but_no_bound(plug_in):
    plug_in("idle", "def solve(run):\n    assert run.solution\n", "pcmca-wt")
    result = pcarb.solve(VALLEY, model="idle", start=pcarb.Heuristic("cycle"))
    assert (result.status, result.objective, result.bound) == ("feasible", 32, None)
