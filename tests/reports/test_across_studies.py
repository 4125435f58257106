"""Pooled records, best values, groups, and what goes into a paper."""

import re

import polars as pl
import pytest
from helpers import REPOSITORY, plan, public_file
from made_up_runs import STOPPED, chosen, rows_of, runs
from matplotlib.figure import Figure

import pcarb
from pcarb.formats.public_instances.best_values import best_values
from pcarb.records.parquet import SCHEMA
from pcarb.reports import build
from pcarb.reports.markup.wide_tables import split_table
from pcarb.reports.runs import with_derived_columns
from pcarb.reports.statistics.verdict import verdicts
from pcarb.reports.tables.best import best_tables, new_values_note
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.claims import claims_table
from pcarb.reports.tables.summary import group_tables, summary_tables

SMALL = pcarb.load_records(REPOSITORY / "benchmarks/paper-small.parquet")


def saved(path, *rows):
    runs(*rows).select(*SCHEMA.names, "experiment", "group", "base_model").write_parquet(path)
    return path


def test_pooled_instances_are_matched_by_content(tmp_path):
    mine = saved(tmp_path / "a", ("x", "set", {"checksum": "1"}), ("y", "set", {"checksum": "2"}))
    theirs = [("z", "ascent", {"checksum": "1"}), ("y", "ascent", {"checksum": "3"})]
    both = build.read_experiment(mine, saved(tmp_path / "b", *theirs))
    assert sorted(both["instance", "model", "status"].rows()) == [
        ("x", "ascent", "optimal"),
        ("x", "set", "optimal"),
        ("y", "ascent", "missing"),
        ("y", "set", "optimal"),
        ("y (2)", "ascent", "optimal"),
        ("y (2)", "set", "missing"),
    ]
    summary = rows_of(next(summary_tables(both)))
    assert [(row["Model"], row["Instances"]) for row in summary] == [("set", "1"), ("ascent", "1")]
    assert both.filter("baseline")["model"].unique().to_list() == ["set"]
    build.tables(both, tmp_path / "tables")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time_limit": 9.0}, "time_limit differs: 8.0 in .*a, 9.0 in .*b"),
        ({"memory_limit": 100.0}, "memory_limit differs"),
        ({"gap_limit": 0.1}, "gap_limit differs"),
        ({"threads": 4}, "threads differs: 1 in .*a, 4 in"),
        ({"scip_parameters": '{"a": 1}'}, "'set' is not the same in"),
        ({"plain_scip": True}, "differs in its plain_scip"),
    ],
)
def test_unequal_runs_are_not_pooled(tmp_path, change, cause):
    first = "x", "set", {"plain_scip": False}
    files = saved(tmp_path / "a", first), saved(tmp_path / "b", ("y", "set", change))
    with pytest.raises(pcarb.InputError, match=cause):
        build.read_experiment(*files)


def test_a_report_says_that_it_mixes_versions_of_scip(tmp_path):
    versions = {"x": "9.2.1", "y": "10.0.2"}
    files = [saved(tmp_path / x, (x, "set", {"scip_version": own})) for x, own in versions.items()]
    both = build.read_experiment(*files)
    assert "Warning: The runs are from SCIP 9.2.1 and 10.0.2" in build.headlines(both)
    assert "SCIP 9.2.1 and 10.0.2" in next(summary_tables(both)).caption
    assert "SCIP" not in build.headlines(build.read_experiment(files[0]))


def test_a_public_file_that_is_trivial_as_written_gets_a_warning_everywhere(no_forks, study, cli):
    file = public_file("ESC07")
    assert "for free, so it is trivial; --convention benchmark" in cli("solve", file)[2]
    assert cli("solve", file, "--convention=benchmark")[2] == ""
    assert cli("solve", public_file("br17.10"))[2] == ""
    with pytest.warns(pcarb.InputWarning, match="92 of the public files have the optimum 0"):
        plan(instances=["public"], models=["ascent"], convention="as-written")
    own = SMALL.filter(pl.col("instance").is_in(["ESC07", "br17.10"]))
    assert "trivial" not in build.headlines(with_derived_columns(own))
    written = with_derived_columns(own.with_columns(convention=pl.lit("as-written")))
    assert "for free: ESC07.\n" in build.headlines(written)


def test_a_run_that_both_made_counts_once(tmp_path):
    files = [saved(tmp_path / name, ("x", "set", {"nodes": n})) for name, n in (("a", 5), ("b", 6))]
    with pytest.warns(pcarb.InputWarning, match="1 runs are in more than one file"):
        assert build.read_experiment(*files)["nodes"].to_list() == [5]


def test_best_names_who_found_what_marks_the_new_and_writes_trees(cli):
    own = SMALL.filter(instance="ft53.4", relaxation="ip", problem="pcmca-wt")
    known = best_values()["ft53.4", "pcmca-wt"]
    own.filter(model="cycle").write_parquet("mine")
    for bound, code, mark in ((known.bound + 1, 0, "bound"), (known.tree + 1, 1, "CONTRADICTION")):
        own.filter(model="da").with_columns(bound=bound).write_parquet("theirs")
        found, output, _ = cli("best", "mine", "theirs", "--trees", "trees", "-o", "best.csv")
        (row,) = pl.read_csv("best.csv").to_dicts()
        assert (found, row["New"], row["Known tree"]) == (code, mark, known.tree)
        assert (row["Bound by"], row["Tree by"]) == ("da in theirs", "cycle in mine")
        assert mark in output
    checked = cli("check", public_file("ft53.4"), "trees/pcmca-wt/ft53.4.json")[1]
    assert f"costs {row['Tree']:g}" in checked


def test_a_report_marks_a_new_value_only_on_the_same_instance():
    known, own = best_values()["ESC07", "pcmca"], SMALL.filter(instance="ESC07", model="set")
    assert new_values_note(with_derived_columns(SMALL)) == ""
    other = with_derived_columns(own.with_columns(cost_seed=1, objective=known.tree - 1, bound=0.0))
    assert not list(best_tables(other))
    own = SMALL.filter(instance="ft53.4", model="cycle", relaxation="ip")
    better = own.with_columns(objective=best_values()["ft53.4", "pcmca-wt"].tree - 1)
    assert new_values_note(with_derived_columns(better)).endswith("0 bounds and 1 trees.")


def test_a_swept_value_groups_its_variants_beside_the_other_models():
    rows = [("x", f"s[k={k}]", {"solve_seconds": k}) for k in (1, 2)] + [("x", "plain", {})]
    swept = {"sweep": ["s", "s", None], "swept": ['{"k": 1}', '{"k": 2}', None], "k": [1, 2, None]}
    frame = runs(*rows).with_columns(pl.Series(name, own) for name, own in swept.items())
    table = next(group_tables(chosen(frame, group_by=["k"], names={"s": "Ours"})))
    found = [(row["k"], row["Model"]) for row in rows_of(table)]
    assert found == [("1", "Ours"), ("1", "plain"), ("2", "Ours"), ("2", "plain")]
    ax = pcarb.plot(frame, "by-k").axes[0]
    assert ax.lines[0].get_xydata().ravel() == pytest.approx([1, 1, 2, 2])


def test_display_names_and_order_change_no_claim():
    named = chosen(SMALL, names={"set": "path", "path": "P"}, order=["cycle", "ascent", "set"])
    models = [row["Model"] for row in rows_of(next(summary_tables(named)))]
    assert models == ["ascent", "path", "P", "cycle", "mcf", "da", "aac"]
    assert rows_of(claims_table(named)) == rows_of(claims_table(with_derived_columns(SMALL)))


def test_a_wide_table_keeps_all_models_side_by_side():
    for table in instance_tables(with_derived_columns(SMALL)):
        for part in split_table(table):
            models = {column.group.split()[0] for column in part.columns if column.group}
            assert len(models) >= (3 if table.name.startswith(("pcmca", "wt-rel")) else 4)


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ({"solve_seconds": 7.0}, "ours leads, ahead of theirs. It solves 9 of 9 .* faster on 9 "),
        ({"solve_seconds": 1.05}, "ours is ahead of theirs, but not surely.* on 0 .* on 0\\."),
        (STOPPED, "It solves 9 of 9 instances within 8 s, against 0, and typically takes 1.000 s"),
    ],
)
def test_the_verdict_says_who_leads_by_how_much_and_how_surely(others, words):
    both = (("theirs", others), ("ours", {"solve_seconds": 1.0}))
    frame = runs(*((str(k), model, own) for model, own in both for k in range(9)))
    assert re.search(words, verdicts(frame)["pcmca"])


def test_a_plot_is_drawn_from_any_rows_on_any_axes():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert pcarb.plot(SMALL, "solved", left, problem="pcmca") is figure
    pcarb.plot(SMALL.filter(problem="pcmca-wt").to_pandas(), "by-size", right, panel=1)
    assert (len(left.lines), len(right.lines), right.get_ylabel()) == (3, 4, "Mean gap (%)")
    for arguments, cause in (
        ((SMALL, "solved"), "name a problem"),
        ((SMALL.filter(problem="pcmca"), "slved"), "did you mean 'solved'"),
        ((pl.concat([SMALL, SMALL]), "solved"), "there twice"),
        (("results", "solved"), "takes a frame"),
    ):
        with pytest.raises(pcarb.InputError, match=cause):
            pcarb.plot(*arguments)
