"""Several workers on one solve: the same answers, whoever is late or dies."""

import os
import random
import signal
from functools import cache
from itertools import count
from statistics import fmean

import psutil
import pytest
from helpers import THOROUGH, run, solved_with_log

import pcarb
from pcarb.methods.branch_and_cut.tree_search import Node
from pcarb.methods.parallel import search_workers, worker, worker_pool
from pcarb.methods.parallel.work_split import OpenNodes
from pcarb.methods.waiting.exact import UNITS
from pcarb.run import Run
from pcarb.verification.glued_instances import glued_instance

BRANCHING = {
    "ascent": pcarb.random_instance(80, precedence_density=0.4, cost_range=(1, 1000), seed=0),
    "cuts": pcarb.random_instance(17, precedence_density=0.3, seed=2),
    "dominators": pcarb.feeder_instance(150, loops=14, seed=1),
}


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    """Small instances get workers too, and each message comes after the least work."""
    monkeypatch.setattr(worker_pool, "WORK_BEFORE_FORKING", 0)
    monkeypatch.setattr(worker, "_LEAST_WORK", 0)
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.fixture
def reports(monkeypatch):
    """All that workers have said of their turns."""
    seen, take = [], search_workers.SearchWorkers.take_report
    monkeypatch.setattr(
        search_workers.SearchWorkers,
        "take_report",
        lambda *call: seen.append(call[2]) or take(*call),
    )
    return seen


def branch(search, threads, **settings):
    if search == "ascent":
        return run("ascent", BRANCHING[search], threads=threads, **settings)
    others = [unit.name for unit in UNITS if unit.name not in (search, "greedy", "annealing")]
    options = {"without": " ".join(others)}
    return run("cycle", BRANCHING[search], threads=threads, options=options, **settings)


@cache
def optimum_of(search):
    return branch(search, 1).objective


def at_each_turn(monkeypatch, action):
    """`action` gets the worker that has just been given a turn."""
    give = search_workers.SearchWorkers.give_turn
    monkeypatch.setattr(
        search_workers.SearchWorkers, "give_turn", lambda *call: (give(*call), action(call[1]))
    )


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize("model", ["ascent", "cycle"])
@pytest.mark.slow
def test_the_known_optimum_is_found_and_mostly_proved(model, threads):
    problem, ratios = "pcmca" if model == "ascent" else "pcmca-wt", []
    options = {"work_limit": 0.2 / threads} if model == "cycle" else {}
    for seed in range(5 * THOROUGH):
        instance, optimum, _ = glued_instance(100 * threads + seed, problem)
        outcome = run(model, instance, threads=threads, options=options)
        assert outcome.bound <= optimum * (1 + 1e-7) and optimum <= outcome.objective * (1 + 1e-9)
        ratios.append((outcome.bound / optimum, outcome.objective / optimum, outcome.closed))
    bound, tree, closed = map(fmean, zip(*ratios, strict=True))
    # The PCMCA optimum alone, as a bound with waiting times, reaches about 0.85.
    assert bound > 0.95 and tree < 1.01 and closed >= (1 if model == "ascent" else 0.4)


@pytest.mark.parametrize("search", BRANCHING)
@pytest.mark.slow
def test_a_search_that_branches_shares_its_nodes_and_proves_the_same(search, reports):
    alone = branch(search, 1)
    assert not reports
    together = branch(search, 5)
    assert (together.status, together.objective) == (alone.status, alone.objective)
    assert alone.status == "optimal" and together.threads == 5
    assert any(report.nodes for report in reports)


@pytest.mark.parametrize("search", BRANCHING)
@pytest.mark.slow
def test_workers_that_are_killed_at_random_cost_only_time(search, monkeypatch):
    optimum = optimum_of(search)
    for seed in range(THOROUGH):
        draw, turns = random.Random(seed), count()
        fatal = set(draw.sample(range(3, 60), 5))
        with monkeypatch.context() as patch:
            at_each_turn(
                patch, lambda handle, t=turns, f=fatal: next(t) in f and handle.process.kill()
            )
            outcome = branch(search, draw.choice([2, 5]), seed=seed)
        assert (outcome.status, outcome.objective) == ("optimal", optimum)
        assert next(turns) > min(fatal)


@pytest.mark.parametrize("search", BRANCHING)
@pytest.mark.slow
def test_no_proof_comes_while_a_worker_that_holds_nodes_is_late(search, monkeypatch):
    optimum, stopped, finishes = optimum_of(search), [], count()

    def stop_the_first_copy_with_nodes(handle):
        is_copy = handle.process.ppid() != os.getpid()
        if (
            is_copy
            and not stopped
            and handle.least_bound is not None
            and handle.least_bound < optimum - 1
        ):
            stopped.append(handle.least_bound)
            handle.process.send_signal(signal.SIGSTOP)
            wait = worker_pool.wait
            # It may have answered before it was stopped.
            monkeypatch.setattr(
                worker_pool, "wait", lambda all, _: wait(set(all) - {handle.channel}, 0.002)
            )

    at_each_turn(monkeypatch, stop_the_first_copy_with_nodes)
    monkeypatch.setattr(
        Run, "seconds_left", lambda _: 0 if stopped and next(finishes) > 600 else 60
    )
    outcome = branch(search, 3)
    assert outcome.status == "time_limit"
    assert outcome.bound <= stopped[0] + 1 <= optimum


def test_workers_that_keep_dying_fail_the_run(monkeypatch):
    monkeypatch.setattr(worker.Worker, "_run_turn", lambda *_: os._exit(1))
    with pytest.raises(pcarb.SolverError, match="21 workers have died"):
        branch("cuts", 2)


def test_a_workers_exception_is_the_runs(monkeypatch):
    monkeypatch.setattr(worker.Worker, "_take_turns", lambda _: 1 / 0)
    with pytest.raises(pcarb.SolverError, match="ZeroDivisionError"):
        branch("cuts", 2)


def test_helpers_find_rows_for_spans(reports):
    for seed in count():
        instance, optimum, _ = glued_instance(seed, "pcmca-wt", (40, 70))
        if optimum > 1.1 * (untimed := run("ascent", instance).objective):
            break
    narrow = pcarb.random_instance(50, precedence_density=0.8, seed=1)
    options = {"without": "cuts cores sweep dominators", "work_limit": 0.1}
    assert untimed < run("cycle", instance, threads=4, options=options).bound <= optimum * 1.0000001
    outcome = run("cycle", narrow, threads=4, options=options)
    assert sum(len(rows.rhs) for report in reports for rows in report.results) > 50
    assert outcome.bound > 1.1 * run("ascent", narrow).objective


@pytest.mark.slow
def test_no_thread_passes_its_work_limit_by_more_than_a_turn(capsys):
    instance = pcarb.random_instance(60, precedence_density=0.5, seed=1)
    for threads in (1, 3):
        settings = {"threads": threads, "options": {"work_limit": 0.2}}
        outcome, table = solved_with_log(capsys, "cycle", instance, **settings)
        assert outcome.status == "feasible"
        assert 0.17 < sum(float(row[1]) for row in table.values()) / threads < 0.25


def test_a_worker_keeps_work_for_itself_and_gives_only_what_is_wanted():
    nodes = OpenNodes(*(Node(bound, [], []) for bound in range(6)))
    assert [node.bound for node in nodes.give_away(below=4)] == [1, 3]
    nodes.take()
    assert [node.bound for node in nodes.give_away(below=9)] == [2, 5]
    nodes.bound_elsewhere = -1
    assert (nodes.least_bound, nodes.bound, len(nodes.waiting)) == (0, -1, 1)
