"""A limit on the gap stops any model, and is never taken for a proof."""

import json

import pytest
from helpers import network, run
from made_up_runs import rows_of, runs

import pcarb
from pcarb.reports.markup.files import to_markdown
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.comparison import comparison_tables
from pcarb.reports.tables.summary import summary_tables

INSTANCE = network("r>a:1 r>b:5 a>b:1")


@pytest.mark.parametrize(
    ("model", "size", "gap"),
    [
        ("ascent", 400, 0.3),
        ("aac", 25, 0.7),
        ("cpsat", 30, 0.9),
        ("cycle", 60, 0.5),
        ("da", 25, 0.7),
    ],
)
def test_each_kind_of_model_stops_by_itself(model, size, gap):
    """In this process, where nothing else could stop it."""
    outcome = run(model, pcarb.random_instance(size, precedence_density=0.4, seed=1), gap=gap)
    assert (outcome.status, 0 < outcome.gap <= gap) == ("gap_limit", True)


@pytest.mark.slow
def test_a_model_that_never_looks_is_stopped_too(cli, plug_in):
    plug_in("deaf", "def solve(run):\n    run.offer([-1, 0, 0]); run.prove(2); time.sleep(600)\n")
    pcarb.write_instance(INSTANCE, "a.json")
    code, out, _ = cli("solve", "a.json", "--model", "deaf", "--gap", 0.7, "--json")
    record = json.loads(out)
    assert (code, record["status"], record["gap_limit"], record["bound"]) == (
        0,
        "gap_limit",
        0.7,
        2,
    )
    assert pcarb.solve(INSTANCE, model="deaf", gap=0.6, time_limit=0.1).status == "time_limit"


def test_a_proof_stays_a_proof_and_a_relaxation_has_no_such_limit():
    assert pcarb.solve(INSTANCE, gap=0.5).status == "optimal"
    assert pcarb.solve(INSTANCE, gap=0.5, relaxation="lp").record.gap_limit is None


@pytest.mark.parametrize("gap", [-0.1, 1, 5, float("nan"), "1%"])
def test_a_gap_is_a_share(gap):
    with pytest.raises(pcarb.InputError, match=r"such as 0\.01 for 1%"):
        pcarb.solve(INSTANCE, gap=gap)


def test_reports_tell_it_from_a_proof_and_see_no_win_below_it():
    stopped = {"status": "gap_limit", "gap_limit": 0.2, "solve_seconds": 1}
    frame = runs(
        ("x", "a", stopped | {"bound": 9, "gap": 0.1}),
        ("x", "b", stopped | {"bound": 8, "gap": 0.2}),
    )
    assert [row["Solved"] for row in rows_of(*summary_tables(frame))] == ["0", "0"]
    assert "| gap limit |" in to_markdown(*instance_tables(frame))
    row = next(row for row in rows_of(*comparison_tables(frame)) if row["Measure"] == "gap")
    assert (row["Ties"], row["Losses"]) == ("1", "0")
