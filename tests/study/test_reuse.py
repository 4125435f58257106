"""Which stored runs serve a request, and what the workflow says of the others."""

import shutil
from dataclasses import replace
from pathlib import Path

import polars as pl
import pytest
from helpers import REPOSITORY, network, plan

import pcarb
from pcarb.records.parquet import write_record
from pcarb.reports import build
from pcarb.study.collecting.collect import collect

REQUEST = {"instances": "ties-9", "models": "span", "relaxations": "ip", "time_limit": 10}


@pytest.fixture(scope="module")
def some_record():
    return pcarb.solve(network("r>a:1"), "pcmca-wt").record


@pytest.fixture
def store(study, some_record):
    """Leave the record of a request's one job, as if it had ended with these fields."""

    def write(request=REQUEST, **fields):
        job = plan(**request).cells[0].job
        own = {name: getattr(job, name) for name in ("instance", "model", "checksum")}
        own |= {"time_limit": job.settings.time_limit, "memory_limit": job.settings.memory_limit}
        own |= {"model_code": job.code.model, "pcarb_code": job.code.pcarb}
        own |= {"solver_version": job.code.solver, "instance_digest": None}
        own |= {"options": '{"strengthen": true}', "solve_seconds": 6.0, "peak_memory_mb": 500.0}
        write_record(replace(some_record, **own | fields), job.record)
        return Path(job.record)

    return write


def said(**changes):
    return plan(**REQUEST | changes).announcement()


@pytest.mark.parametrize(
    ("ended", "limits", "serves"),
    [
        ({}, {"time_limit": 3600}, True),
        ({}, {"time_limit": 7, "memory_limit": 600}, True),
        ({}, {"time_limit": 5}, False),
        ({}, {"memory_limit": 400}, False),
        ({"status": "refused"}, {"time_limit": 3600}, True),
        ({"status": "time_limit", "solve_seconds": 9.9}, {"time_limit": 3600}, False),
        ({"status": "memory_limit"}, {"memory_limit": 9000}, False),
        ({"status": "too_large"}, {"memory_limit": 9000}, False),
        ({"solve_seconds": 10.5}, {"time_limit": 3600}, False),
        ({"status": "feasible", "solve_seconds": 1.0}, {"time_limit": 3600}, True),
        ({"status": "feasible", "solve_seconds": 9.0}, {"time_limit": 3600}, False),
    ],
)
@pytest.mark.slow
def test_a_finished_run_serves_other_limits_that_it_fits(store, ended, limits, serves):
    record = store(**ended)
    later = plan(**REQUEST | limits)
    assert (later.rows[0]["record"] == str(record)) == serves
    assert len(later.required_records()) == (not serves)
    assert (
        "other limits or readers: 1" if serves else "1 to solve (settings: 1)"
    ) in later.announcement()


@pytest.mark.parametrize(("stored", "serves"), [(False, False), (True, True)])
def test_a_run_serves_only_a_request_with_the_same_help(store, stored, serves):
    store(plain_scip=stored)
    assert ("1 reused" in said(time_limit=20, plain_scip="true")) == serves


def test_each_reason_to_solve_is_named(store):
    assert "0 reused, 1 to solve (new: 1)" in said()
    store()
    assert "1 reused, 0 to solve" in said()
    assert "(settings: 1)" in said(seed=1)
    off = {"off": {"model": "span", "options": {"strengthen": False}}}
    assert "(settings: 1)" in said(models="off", variants=off, keep_older_runs=True)
    assert "(instance: 1)" in said(convention="benchmark", keep_older_runs=True)
    with Path("models/span.py").open("a") as source:
        source.write("EDITED = True\n")
    assert "(the model's code: 1)" in said()
    store(pcarb_code="older").rename("results/runs/ties-9/span/ip-0.parquet")
    assert "(pcarb's code: 1)" in said()


def test_older_code_serves_only_when_asked_and_after_the_present_code(store):
    store(status="time_limit", pcarb_code="older").rename("results/runs/ties-9/span/ip-0.parquet")
    assert "keep_older_runs=true" in said()
    assert "made by older code: 1" in said(keep_older_runs="true")
    assert "1 to solve" in said(keep_older_runs=True, time_limit=20)
    store(REQUEST | {"time_limit": 8})
    assert not plan(**REQUEST, keep_older_runs=True).rows[0]["older_code"]


def test_a_record_of_release_1_0_can_be_kept(study):
    old = REPOSITORY / "tests/release/1.0/record.parquet"
    run = pl.read_parquet(old).row(0, named=True)
    folder = Path("results/runs/valley", run["model"])
    folder.mkdir(parents=True)
    shutil.copy(old, folder / "ip-0.parquet")
    request = {
        "instances": str(old.with_name("valley.json")),
        "models": run["model"],
        "relaxations": "ip",
    }
    assert "(pcarb's code: 1)" in plan(**request).announcement()
    assert plan(**request, keep_older_runs=True).rows[0]["older_code"]


def test_a_damaged_record_stands_in_for_nothing_and_hides_no_other(store):
    store().with_name("ip-0.parquet").write_text("damaged")
    with pytest.warns(pcarb.InputWarning, match="is damaged"):
        assert "1 reused" in said(time_limit=60)


@pytest.mark.parametrize("size", [0, 3, 4, 900])
def test_a_truncated_record_is_set_aside_and_its_run_solved_again(store, size):
    record = store()
    record.write_bytes(part := record.read_bytes()[:size])
    with pytest.warns(pcarb.InputWarning, match="is damaged, so it is set aside"):
        assert "1 to solve" in said()
    assert (record.exists(), record.with_suffix(".damaged").read_bytes()) == (False, part)


def collected():
    today, file = plan(**REQUEST), Path("records.parquet")
    collect(today.rows, file, lambda name: today.cells[0].job.read())
    return build.read_experiment(file)


@pytest.mark.filterwarnings("ignore:.*is damaged")
def test_a_record_that_is_damaged_within_is_set_aside_when_it_is_read(store):
    record = store()
    record.write_bytes(b"PAR1" + bytes(500) + b"PAR1")
    with pytest.raises(pcarb.InputError, match="the same command now finishes"):
        collected()
    assert "1 to solve" in said()


@pytest.fixture
def best(study):
    result = pcarb.solve(plan(**REQUEST).cells[0].job.read(), "pcmca-wt")
    return {name: getattr(result.record, name) for name in ("objective", "parent", "entry_time")}


def test_a_bound_is_checked_against_the_trees_of_other_experiments(store, best, tmp_path):
    store(bound=best["objective"] + 1, objective=best["objective"] + 1)
    build.consistency(collected(), tmp_path)
    digest = plan(**REQUEST).digest
    other = store(REQUEST | {"seed": 1}, seed=1, **best)
    assert plan(**REQUEST).digest != digest
    with pytest.raises(pcarb.SolverError, match=f"but {other} has {best['objective']:g}"):
        build.consistency(collected(), tmp_path)

    # Neither another reading of the file, nor a tree of some other network, is evidence.
    for stranger in ({"convention": "benchmark"}, {"objective": 1.0}):
        store(REQUEST | {"seed": 1}, seed=1, **best | stranger)
        build.consistency(collected(), tmp_path)


@pytest.mark.parametrize("wrong", [{"bound": 1e6}, {"status": "infeasible", "bound": None}])
def test_a_wrong_bound_that_the_experiment_does_not_use_is_a_warning(store, best, tmp_path, wrong):
    store(**best)
    assert "Warning" not in build.headlines(collected().with_columns(precedence_density=0.5))
    other = store(REQUEST | {"seed": 1}, seed=1, objective=None, **wrong)
    build.consistency(collected(), tmp_path)
    for text in (build.headlines(collected()), (tmp_path / "consistency.md").read_text()):
        assert f"does not use it: {other} proves" in text


WITHIN_4_PERCENT = ({"seconds": 1.0, "objective": 100.0, "bound": 96.0},)


@pytest.mark.parametrize(
    ("made_with", "status", "asked", "serves"),
    [
        (0.05, "gap_limit", 0.05, True),
        (0.05, "gap_limit", 0.01, False),
        (0.05, "gap_limit", 0.1, False),
        (0.05, "gap_limit", None, False),
        (0.01, "optimal", None, True),
        (None, "optimal", 0.01, True),
        # It would have stopped sooner, so its time is not the one that was asked for.
        (None, "optimal", 0.05, False),
    ],
)
def test_a_run_serves_a_limit_on_the_gap_under_which_it_would_go_the_same_way(
    store, made_with, status, asked, serves
):
    store(REQUEST | {"gap": made_with}, status=status, gap_limit=made_with, trace=WITHIN_4_PERCENT)
    assert ("1 reused" if serves else "(settings: 1)") in said(gap=asked, time_limit=60)
