"""The reports' statistics against values worked out by hand."""

import pytest
from helpers import CASES, REPOSITORY
from made_up_runs import STOPPED, rows_of, runs, styled, trace
from matplotlib.figure import Figure

from pcarb.reports import build
from pcarb.reports.markup.files import to_markdown
from pcarb.reports.plots.times import plot_profile
from pcarb.reports.statistics.estimates import holm, sign_test
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.claims import claims_table
from pcarb.reports.tables.comparison import comparison_tables
from pcarb.reports.tables.summary import summary_tables


def timed(**seconds):
    return runs(
        *(
            (f"i{k}", model, STOPPED if time is None else {"solve_seconds": time})
            for model, times in seconds.items()
            for k, time in enumerate(times)
        )
    )


def compared(frame):
    return {(row["Measure"], row["Model"]): row for row in rows_of(*comparison_tables(frame))}


def numbers(row, *titles):
    return [float(row[title]) for title in titles]


def test_the_sign_test_and_holms_correction():
    # (1 + 6 + 15) / 64 on each side.
    assert (sign_test(4, 2), sign_test(0, 0)) == (pytest.approx(44 / 64), None)
    assert holm([0.04, None, 0.01, 0.03, 0.5]) == pytest.approx([0.09, None, 0.04, 0.09, 0.5])


def test_the_ratio_and_its_interval():
    row = compared(timed(base=[3, 8], mine=[0, 3]))["time", "mine"]
    # (sqrt(1 * 4) - 1) / (sqrt(4 * 9) - 1)
    assert (float(row["Ratio"]), row["Low"], row["High"]) == (pytest.approx(1 / 5), "", "")
    row = compared(timed(base=[4] * 9, mine=[2] * 9))["time", "mine"]
    assert (row["Low"], row["High"]) == ("", "")
    narrow, wide = (
        numbers(compared(timed(base=[4] * n, mine=[2] * n))["time", "mine"], "Low", "High")
        for n in (100, 10)
    )
    assert wide[0] < 0.4 < narrow[0] < 0.5 < narrow[1] < 0.6 < wide[1]


def test_wins_ties_losses_and_their_test():
    rows = compared(
        timed(base=[4] * 9 + [1, 1, None], good=[1] * 9 + [2, 1.05, None], same=[4] * 9 + [1, 1, 2])
    )
    good = rows["time", "good"]
    # Four tests: both on time, one gap, and the lead. 2 * (1 + 10) / 1024 is the smallest p.
    counts = numbers(good, "Wins", "Ties", "Losses", "Open", "p", "Corrected p")
    assert counts == pytest.approx([9, 1, 1, 1, 22 / 1024, 88 / 1024])
    assert (good["Verdict"], rows["gap", "good"]["p"]) == ("undecided", "")
    assert numbers(rows["gap", "same"], "Wins", "Ratio") == [1, 0]
    best = rows["time", "(virtual best)"]
    ratio = ((2**11 * 3) ** (1 / 12) - 1) / ((5**9 * 2 * 2 * 9) ** (1 / 12) - 1)
    assert numbers(best, "Wins", "Losses", "Ratio") == pytest.approx([10, 0, ratio])


def test_a_stopped_run_is_no_exact_time():
    seeds = [("base", s, {"solve_seconds": 50}) for s in range(3)]
    seeds += [("mine", 0, {"solve_seconds": 10}), ("mine", 1, STOPPED), ("mine", 2, STOPPED)]
    rows = [
        (f"i{k}", m, own | {"seed": s, "time_limit": 60}) for k in range(9) for m, s, own in seeds
    ]
    for frame in (runs(*rows), timed(base=[None] * 9, mine=[None] * 9)):
        row = compared(frame)["time", "mine"]
        assert (row["Open"], row["Verdict"]) == ("9", "undecided")
        assert row["Ratio"] == row["Low"] == row["High"] == ""
    row = compared(timed(base=[4] * 11 + [None], mine=[1] * 12))["time", "mine"]
    assert (row["Low"], float(row["High"]) < 1) == ("", True)


def test_a_heuristic_is_never_the_faster_and_is_judged_by_its_trees():
    frame = build.read_experiment(CASES / "reports/heuristic.parquet")
    rows = compared(frame)
    assert rows["time", "anneal-quick"]["Wins"] == "0"
    assert float(rows["time", "anneal-quick"]["Ratio"]) > 1
    cost = frame.pivot("model", index="instance", values="objective")
    wins = (cost["anneal-quick"] < cost["da"] * (1 - 1e-6)).sum()
    assert 0 < wins == int(rows["tree", "anneal-quick"]["Wins"])
    summary = {row["Model"]: row for row in rows_of(*summary_tables(frame))}
    assert float(summary["anneal-quick"]["Total time (s)"]) == 12 * frame["time_limit"][0]


def test_a_model_that_is_faster_on_every_seed_starts_the_profile_at_the_top():
    seeds = [(model, s, t * (s + 1)) for model, t in (("a", 0.1), ("b", 1)) for s in range(3)]
    frame = runs(*(("x", m, {"seed": s, "solve_seconds": t}) for m, s, t in seeds))
    plot_profile(ax := Figure().subplots(), frame, styled("a", "b"))
    at_one = [
        line.get_ydata()[line.get_xdata() <= 1][-1] for line in ax.lines if len(line.get_xdata())
    ]
    assert at_one[:2] == [100, 0]


@pytest.mark.parametrize("experiment", ["paper-short", "paper-small"])
def test_one_question_has_one_count_and_one_verdict(experiment):
    frame = build.read_experiment(REPOSITORY / f"benchmarks/{experiment}.parquet")
    claims, rows = {row["Claim"]: row for row in rows_of(claims_table(frame))}, compared(frame)
    for claim, measure, loser in [
        ("set is faster than path", "time", "path"),
        ("da is faster than aac in general", "time", "aac"),
        ("da has a smaller gap than aac at this limit, in general", "gap", "aac"),
    ]:
        said, row = claims[claim], rows[measure, loser]
        counts = numbers(row, "Losses", "Wins", "Ties", "Open", "Corrected p")
        assert numbers(said, "For", "Against", "Tied", "Open", "Corrected p") == counts
        assert (said["Verdict"] == "holds") == (row["Verdict"] == "worse")


def test_a_clear_difference_gets_a_verdict():
    rows = compared(timed(base=[2] * 8, fast=[1] * 8, slow=[4] * 8))
    assert [rows["time", model]["Verdict"] for model in ("fast", "slow")] == ["better", "worse"]


def test_seeds_are_one_model_with_a_spread_and_do_not_multiply_the_evidence():
    frame = runs(
        *(("x", "base", {"seed": s, "solve_seconds": t}) for s, t in enumerate([4, 5, 6])),
        *(("x", "mine", {"seed": s, "solve_seconds": t}) for s, t in enumerate([1, 3])),
        ("x", "mine", STOPPED | {"seed": 2}),
    )
    base, mine = rows_of(*summary_tables(frame))
    assert numbers(base, "Instances", "Total time (s)", "Total time (s) sd") == [1, 5, 1]
    assert numbers(mine, "Solved", "Mean gap (%)") == pytest.approx([2 / 3, 25])
    assert numbers(compared(frame)["time", "mine"], "Wins", "Open") == [0, 1]
    assert "| 4.000 ± 3.606 (2/3) |" in to_markdown(*instance_tables(frame))


def test_the_integral_and_the_first_tree():
    stopped = STOPPED | {"trace": trace((1, None, 2), (2, 20, 2), (4, 20, 5), (8.4, 20, 5))}
    proved = {"solve_seconds": 3, "trace": trace((1, 20, 10), (3, 10, 10))}
    treeless = STOPPED | {"objective": None, "gap": None, "trace": trace((8.4, None, 5))}
    frame = runs(
        ("x", "a", stopped), ("x", "b", proved), ("x", "c", treeless), ("x", "d", {"trace": None})
    )
    assert frame["integral"].to_list() == pytest.approx(
        [2 + 2 * 0.9 + 4 * 0.75, 1 + 2 * 0.5, 8, None]
    )
    assert frame["first_tree"].to_list() == [2, 1, 8, None]


@pytest.mark.parametrize(
    ("faster", "slower", "open_", "verdict"),
    [
        (4, 2, 0, "undecided: no clear difference"),
        (4, 0, 0, "undecided: too few instances"),
        (4, 2, 1, "undecided at this limit"),
        (27, 0, 32, "holds"),
        (0, 27, 0, "does not hold"),
    ],
)
def test_a_claim_is_tested_on_the_instances_that_are_decided(faster, slower, open_, verdict):
    ours, theirs = (
        [1] * faster + [None] * (slower + open_),
        [3] * (faster + slower) + [None] * open_,
    )
    row = rows_of(claims_table(timed(set=ours, path=theirs)))[0]
    assert (numbers(row, "For", "Against", "Open"), row["Verdict"]) == (
        [faster, slower, open_],
        verdict,
    )
