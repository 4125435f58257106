import re
from dataclasses import asdict, fields

import polars as pl
import pytest
from helpers import REPOSITORY, without_pdfs
from made_up_runs import AWKWARD, MISSING, RECORD, STOPPED, rows_of, runs, styled, trace
from matplotlib.figure import Figure

import pcarb
from pcarb.formats.public_instances.catalog import catalog
from pcarb.records.parquet import SCHEMA, write_record
from pcarb.reports import build
from pcarb.reports.markup.files import to_markdown
from pcarb.reports.markup.latex import tabulars
from pcarb.reports.options import ReportOptions
from pcarb.reports.plots.quality import plot_final_gaps, plot_gap_by_density
from pcarb.reports.plots.times import plot_boxes
from pcarb.reports.runs import with_derived_columns
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.claims import claims_table
from pcarb.reports.tables.comparison import comparison_tables
from pcarb.reports.tables.consistency import check_consistency
from pcarb.reports.tables.published import published_tables
from pcarb.reports.tables.summary import summary_tables


def public(name):
    entry = next(entry for entry in catalog() if entry.name == name)
    return {"checksum": entry.checksum, "comparable": entry.comparable, "convention": "benchmark"}


MIXED = runs(
    ("x", "set", {"solve_seconds": 1}),
    ("x", "path", {"solve_seconds": 3}),
    ("y", "set", {"solve_seconds": 7}),
    ("y", "path", STOPPED),
    ("z", "set", {"solve_seconds": 5}),
    ("z", "path", MISSING),
)


def test_a_record_survives_parquet_under_its_schema(tmp_path):
    assert SCHEMA.names == [field.name for field in fields(RECORD)]
    write_record(RECORD, tmp_path / "r.parquet")
    assert pcarb.load_records(tmp_path).to_dicts() == [
        asdict(RECORD) | {"parent": [-1, 0, 1], "trace": list(RECORD.trace)}
    ]


def test_a_table_marks_the_best_shows_stops_and_averages_like_with_like():
    (table,) = instance_tables(MIXED)
    x, y, _, average, counted, finished = rows_of(table)
    assert (x["best ip Time (s)"], x["z*"], y["path ip Status"]) == ("set ip", "10", "time_limit")
    assert (average["set ip Time (s)"], average["path ip Time (s)"]) == ("4", "5.5")
    assert (counted["set ip Time (s)"], finished["set ip Time (s)"]) == ("2", "3")
    assert all(text in to_markdown(table) for text in ("**1.000**", "| TL |", "| not run |"))


def test_the_summary_covers_the_instances_that_all_models_ran():
    first, second = rows_of(next(summary_tables(MIXED)))
    assert [first[key] for key in ("Instances", "Solved", "Wins")] == ["2", "2", "2"]
    assert float(first["Geometric mean (s)"]) == pytest.approx((2 * 8) ** 0.5 - 1)
    assert (second["Solved"], second["Total time (s)"], second["Mean gap (%)"]) == (
        "1",
        "11",
        "37.5",
    )


def test_a_run_without_a_gap_or_a_tree_counts_as_100_percent_in_every_average():
    nothing = STOPPED | {"objective": None, "gap": None}
    rows = ("x", "a", STOPPED), ("y", "a", STOPPED), ("x", "b", STOPPED), ("y", "b", nothing)
    average = rows_of(*instance_tables(runs(*rows)))[2]
    assert (average["a ip Gap"], average["b ip Gap"]) == ("75", "87.5")
    summary = rows_of(*summary_tables(runs(*rows)))
    assert [row["Above best (%)"] for row in summary] == ["0", "50"]


def test_figures_set_models_side_by_side_on_the_same_instances_and_count_them():
    relaxed = [("x", "a", 9), ("x", "b", 9), ("y", "a", 5)]
    rows = [(i, m, {"relaxation": "lp", "bound": bound}) for i, m, bound in relaxed]
    ax = pcarb.plot(
        runs(*rows, ("y", "b", STOPPED | {"relaxation": "lp"})), "relaxation-gaps"
    ).axes[0]
    assert [x for marks in ax.collections for x, _ in marks.get_offsets()] == [10, 10]
    assert ax.get_xlabel().endswith("on the same 1 instance")
    for name in ("memory", "gap-by-density"):
        ax = pcarb.plot(MIXED, name).axes[0]
        assert [len(line.get_xdata()) for line in ax.lines] == [2, 2]
        assert ax.get_ylabel().endswith("on 2 instances")


def test_printed_titles_give_the_limits_and_say_that_the_interval_is_uncorrected():
    frame = runs(*(("br17.10", model, public("br17.10")) for model in ("set", "path")))
    assert "| Published (1 h) tree | Our (8 s) bound |" in to_markdown(*published_tables(frame))
    text = to_markdown(*comparison_tables(frame))
    assert "| Uncorrected Low |" in text and "not corrected for multiple tests" in text


@pytest.mark.parametrize(("bound", "end"), [(1000, 1), (950, 5.5), (None, 100)])
def test_the_axis_of_gaps_ends_just_past_the_widest(bound, end):
    gap = bound and 1 - bound / 1000
    frame = runs(("x", "set", STOPPED | {"objective": 1000, "bound": bound, "gap": gap}))
    left, right = Figure().subplots(1, 2)
    plot_final_gaps(left, frame, styled("set"))
    plot_gap_by_density(right, frame, styled("set"))
    assert [left.get_xlim()[1], right.get_ylim()[1]] == pytest.approx([1.03 * end] * 2)
    assert max(max(line.get_ydata(), default=0) for line in left.lines) == 100


def test_a_box_plot_shows_the_time_outs():
    ax = Figure().subplots()
    plot_boxes(ax, MIXED, styled("set", "path"))
    assert ax.get_yticklabels()[1].get_text() == "path\n1 time limit\n1 missing"
    assert ax.get_xlabel() == "Time (s) on 2 instances"
    assert [list(line.get_xdata()) for line in ax.lines if line.get_gid() == "stopped"] == [[8]]


def test_the_time_axis_starts_at_zero_although_every_run_was_stopped():
    ax = Figure().subplots()
    plot_boxes(ax, runs(("x", "set", STOPPED)), styled("set"), outliers=False)
    assert ax.get_xlim()[0] <= 0 < 8 < ax.get_xlim()[1]


def test_a_model_keeps_its_colour_in_any_company():
    alone, together = styled("da", "mine"), styled("set", "mine", "da", "yours")
    assert alone.colours.items() < together.colours.items()
    assert len(set(together.colours.values())) == 4
    many = set(styled(*"abcdefg").colours.values())
    assert len(many) == 7 and "#000000" not in many


@pytest.mark.parametrize(
    ("other", "contradicts"),
    [
        (STOPPED, False),
        ({"objective": 11, "bound": 11}, True),
        (STOPPED | {"bound": 10.1}, True),
        ({"status": "infeasible", "objective": None, "bound": None}, True),
        ({"problem": "pcmca-wt", "objective": 12, "bound": 12}, False),
        ({"problem": "pcmca-wt", "objective": 9, "bound": 9}, True),
    ],
)
def test_runs_are_checked_against_each_other(other, contradicts):
    assert bool(check_consistency(runs(("x", "a", {}), ("x", "b", other)))[1]) == contradicts


def test_only_comparable_instances_are_held_to_the_paper():
    frame = runs(("br17.10", "set", public("br17.10")), ("rbg109a", "set", public("rbg109a")))
    comparable, other = check_consistency(frame)[1]
    assert "br17.10 (pcmca): the paper proves 25" in comparable
    assert "rbg109a (pcmca): the best known proves" in other
    reconstructed = rows_of(next(published_tables(frame)))[1]
    assert (reconstructed["Published tree"], reconstructed["Our tree is"]) == (
        "256",
        "not comparable",
    )


@pytest.mark.parametrize(("gap", "kind"), [(0.75, "For"), (None, "Open")])
def test_gaps_decide_an_instance_only_if_one_of_the_models_has_one(gap, kind):
    frame = runs(("x", "da", STOPPED | {"gap": gap}), ("x", "aac", STOPPED | {"gap": None}))
    rows = {row["Claim"]: row for row in rows_of(claims_table(frame))}
    assert rows["da has a smaller gap than aac at this limit, in general"][kind] == "1"


def test_the_claims_about_symmetric_costs_count_only_those_instances():
    rows = [
        (name, model, STOPPED | {"gap": gap, "symmetric": name == "x"})
        for name in "xy"
        for model, gap in (("da", 0.75), ("aac", 0.5))
    ]
    claims = {row["Claim"]: row for row in rows_of(claims_table(runs(*rows)))}
    claim = claims["aac has a smaller gap than da at this limit, where costs are symmetric"]
    assert [claim[kind] for kind in ("For", "Against", "Tied", "Open")] == ["1", "0", "0", "0"]


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({"plain_scip": False}, None),
        ({"plain_scip": True}, "help to SCIP is off for aac; on for da."),
        ({"record_version": 3}, "help to SCIP is absent from older code for aac; on for da."),
    ],
)
def test_a_report_says_where_the_engines_help_was_off(other, said):
    frame = runs(("x", "da", {"plain_scip": False}), ("x", "aac", other), ("x", "cycle", {}))
    for table in (claims_table(frame), next(summary_tables(frame))):
        assert said in table.caption if said else "help to SCIP" not in table.caption


def test_the_first_tree_in_an_older_record_of_a_refusal_is_not_credited():
    old = STOPPED | {"status": "too_large", "bound": None, "gap": None, "record_version": 3}
    frame = runs(("x", "mcf", old | {"trace": trace((0.1, 20, None))}))
    assert frame["objective", "best_tree", "first_tree"].row(0) == (None, None, 8)


@pytest.mark.parametrize(
    ("bound", "tree", "printed"),
    [
        (1.23456789, 1.23456789, "1.23456789"),
        (1.23456788, 1.23456789, "1.23456"),
        (1.2345679, 1.23456789, "1.23456789"),
        (1.56e-5, 1.78e-5, "1.56e-05"),
        (648.9999999999999, 700, "649"),
        (12345678.9, 12345679, "12345678"),
    ],
)
def test_a_bound_never_prints_above_its_tree(bound, tree, printed):
    values = {"problem": "pcmca-wt", "bound": bound, "objective": tree}
    frame = runs(("x", "da", STOPPED | values), ("x", "da", values | {"relaxation": "root"}))
    for table in [*instance_tables(frame), check_consistency(frame)[0]]:
        assert f"| {printed} |" in to_markdown(table)


def test_names_stay_text_in_every_format():
    (table,) = instance_tables(runs((AWKWARD, "set", {})))
    assert rows_of(table)[0]["Name"] == f"'{AWKWARD}"
    assert r"| =a b\_%\|\<\&#\$x^\$\[é漢\]\\ |" in to_markdown(table)
    assert r"=a b\_\%\textbar{}\textless{}\&\#\$x" in tabulars(table, ReportOptions())[0]


def test_a_pdf_is_a_column_wide_and_has_no_title(tmp_path, monkeypatch):
    titles = {}
    monkeypatch.setattr(
        "pcarb.reports.plots.figures._save",
        lambda figure, file: titles.setdefault(file.suffix, set()).add(
            (
                figure.get_figwidth(),
                figure.get_suptitle(),
                *(ax.get_title() for ax in figure.axes[:1]),
            )
        ),
    )
    build.figures(MIXED, tmp_path)
    assert titles[".pdf"] == {(3.5, "", "")}
    assert all(re.search("PARTIAL, 1 of 6", title) for _, title, _ in titles[".png"])


@pytest.mark.parametrize(
    "changes", [MISSING, STOPPED, {"status": "too_large", "objective": None, "bound": None}]
)
@pytest.mark.slow
def test_a_whole_report_is_made_although_no_run_finished(tmp_path, changes):
    frame = runs(
        ("x", "$a^$", changes), ("x", "_b", changes), ("x", "_b", changes | {"relaxation": "lp"})
    )
    with without_pdfs():
        build.write_all(frame, tmp_path, tmp_path / "figures")
    assert len(list(tmp_path.glob("figures/*.png"))) == (8 if changes is MISSING else 11)
    assert (tmp_path / "report.html").exists()


def test_the_papers_grid_gives_the_papers_seven_tables():
    kinds = [("set", {}), ("da", {"problem": "pcmca-wt"})]
    kinds.append(("da", {"problem": "pcmca-wt", "relaxation": "root"}))
    rows = [(suite, *kind) for suite in ("tsplib", "compilers") for kind in kinds]
    frame = runs(*rows, ("soplib", "set", {})).with_columns(group="instance")
    assert len({table.name for table in instance_tables(frame)}) == 7


def test_a_late_proof_of_release_1_0_is_not_counted_as_solved():
    stored = pcarb.load_records(REPOSITORY / "tests/release/1.0/experiment.parquet")
    assert with_derived_columns(stored)["finished"].any()
    late = stored.with_columns(solve_seconds=pl.col("time_limit") + 0.5)
    assert not with_derived_columns(late)["finished"].any()


def test_another_baseline_can_be_chosen_for_one_problem_of_a_stored_experiment():
    def baselines(*chosen):
        frame = build.read_experiment(
            REPOSITORY / "tests/release/1.0/experiment.parquet", baseline=chosen
        )
        return dict(frame.filter("baseline")["problem", "model"].unique().rows())

    assert baselines()["pcmca"] != "ascent"
    assert baselines("ascent") == baselines() | {"pcmca": "ascent"}
    with pytest.raises(pcarb.InputError, match="did you mean 'ascent'"):
        baselines("accent")
