"""`threads` in the API, the command line, the record and a study."""

import json
import os

import psutil
import pytest
from helpers import EXAMPLE, network, plan, snakemake, solves
from made_up_runs import runs

import pcarb
from pcarb.kernels import cores
from pcarb.reports.tables.summary import summary_tables
from pcarb.runner.settings import thread_count

SMALL = network("r>a:1 a>b:1 r>b:5", "b<a")
HARD = pcarb.random_instance(80, precedence_density=0.5, seed=1)


@pytest.mark.parametrize("model", ["ascent", "cycle", "anneal", "cpsat", "cpsat_wt"])
def test_the_record_has_the_threads(model):
    one, two = (pcarb.solve(SMALL, model=model, threads=count).record for count in (1, 2))
    assert (one.threads, two.threads, two.objective) == (1, 2, one.objective)


def test_all_means_the_cores_that_may_be_used(cli):
    record = json.loads(cli("solve", EXAMPLE, "--threads", "all", "--json")[1])
    assert record["threads"] == cores.usable_cores() <= len(os.sched_getaffinity(0))


@pytest.mark.parametrize(
    ("own_group", "files", "expected"),
    [
        ("0::/", {"cpu.max": "300000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "800000 100000"}, 2),
        ("0::/a", {"a/cpu.max": "50000 100000"}, 1),
        ("2:cpu:/host", {"cpu/cpu.cfs_quota_us": "400", "cpu/cpu.cfs_period_us": "100"}, 4),
        ("2:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 16),
    ],
)
def test_all_keeps_within_a_cpu_quota(tmp_path, monkeypatch, own_group, files, expected):
    for name, text in (files | {"own": own_group}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)))
    assert thread_count("all") == expected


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


@pytest.mark.slow
def test_a_solve_uses_what_set_threads_reserves_and_lint_needs_no_cores(study):
    config = ("--config", f"instances={EXAMPLE}", "models=ascent", "relaxations=ip")
    snakemake(study, "collect", "--set-threads", "solve=1", *config, "threads=2")
    assert pcarb.load_records("results")["threads"].to_list() == [1]
    said = snakemake(study, "-n", "--set-threads", "solve=2", *config)
    assert "only reserves cores" in said and not solves(said)
    for flag, threads in (("--lint", "2"), ("--list-rules", "all")):
        assert "error" not in snakemake(study, flag, *config, f"threads={threads}")
