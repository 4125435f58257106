"""`threads` in the API, the command line, the record and a study."""

import json
import os

import psutil
import pytest
from helpers import EXAMPLE, network, plan, snakemake
from made_up_runs import runs

import pcarb
from pcarb.reports.tables.summary import summary_tables

SMALL = network("r>a:1 a>b:1 r>b:5", "b<a")
HARD = pcarb.random_instance(80, precedence_density=0.5, seed=1)


@pytest.mark.parametrize("model", ["ascent", "cycle", "anneal", "cpsat", "cpsat_wt"])
def test_the_record_has_the_threads(model):
    one, two = (pcarb.solve(SMALL, model=model, threads=count).record for count in (1, 2))
    assert (one.threads, two.threads, two.objective) == (1, 2, one.objective)


def test_all_means_the_cores_that_may_be_used(cli):
    record = json.loads(cli("solve", EXAMPLE, "--threads", "all", "--json")[1])
    assert record["threads"] == len(os.sched_getaffinity(0))


@pytest.mark.parametrize("threads", [0, -1, 1.5, "many", True, 10**6, None])
def test_other_counts_are_refused(threads):
    with pytest.raises(pcarb.InputError, match="threads must be from 1 to 256, or 'all'"):
        pcarb.solve(SMALL, threads=threads)


def test_a_model_that_uses_one_says_so_and_a_plug_in_can_read_the_count(plug_in):
    plug_in("reads", "def solve(run):\n    run.nodes = run.threads\n    run.offer([-1, 0, 0])")
    plug_in("deaf", "def solve(run):\n    run.offer([-1, 0, 0])")
    record = pcarb.solve(SMALL, model="reads", threads=3).record
    assert (record.nodes, record.threads) == (3, 3)
    for model in ("set", "deaf"):
        with pytest.warns(pcarb.InputWarning, match=f"'{model}' used one thread, not 3"):
            assert pcarb.solve(SMALL, model=model, threads=3).record.threads == 1


@pytest.mark.parametrize("ending", ["interrupted", "time_limit", "gap_limit", "memory_limit"])
@pytest.mark.slow
def test_limits_and_ctrl_c_keep_the_tree_and_end_all_workers(ending):
    before, seen = set(psutil.Process().children(recursive=True)), set()

    def watch(progress):
        seen.update(set(psutil.Process().children(recursive=True)) - before)
        if ending == "interrupted" and len(seen) > 4:
            raise KeyboardInterrupt

    alone = pcarb.solve(SMALL, model="cycle").record.peak_memory_mb
    limits = {
        "time_limit": {"time_limit": 1},
        "gap_limit": {"gap": 0.4},
        "memory_limit": {"memory_limit": alone / 4},
    }.get(ending, {})
    result = pcarb.solve(HARD, model="cycle", threads=3, progress=watch, **limits)
    assert result.status == ending
    if ending != "memory_limit":
        assert pcarb.check(HARD, result.solution) == result.record.trace[-1]["objective"]
    assert not any(process.is_running() for process in seen)


def test_a_report_says_that_the_threads_differ():
    mixed = runs(("a", "set", {}), ("a", "ascent", {"threads": 4}))
    assert "The threads differ: 1 for set; 4 for ascent." in next(summary_tables(mixed)).caption
    assert "threads" not in next(summary_tables(runs(("a", "set", {})))).caption


def test_only_the_models_that_can_use_them_get_other_jobs(study):
    one, two = (plan(models=["set", "ascent"], relaxations=["ip"], threads=n) for n in (1, 2))
    changed = {a.label for a, b in zip(one.cells, two.cells, strict=True) if a.job != b.job}
    assert changed == {"ascent"}


@pytest.mark.slow
def test_snakemake_reserves_them_and_refuses_more_than_it_has(study):
    config = ("--config", f"instances={EXAMPLE}", "models=ascent,set", "relaxations=ip")
    output = snakemake(study, "collect", "-p", *config, "threads=all")
    assert output.count("threads: 2") == 1
    records = pcarb.load_records("results")
    assert dict(records["model", "threads"].rows()) == {"ascent": 2, "set": 1}
    refusal = snakemake(study, *config, "threads=3", succeeds=False)
    assert "a solve takes 3, but --cores is 2" in refusal
