"""From a plug-in to a paper's evidence, in a fresh study."""

import csv
import re
from pathlib import Path

import pytest
from helpers import REPOSITORY, plan, snakemake, solves

import pcarb

RUN_LINE = re.compile(r"^\[ ?\d+/\d+\] \S+ \S+ ip seed \d +optimal +gap 0.00% +[\d.]+ s$", re.M)


@pytest.mark.slow
def test_one_command_gives_the_page_the_comparison_and_the_convergence_plots(study):
    tutorial = (REPOSITORY / "docs/adding-a-model.md").read_text()
    Path("models/lazy.py").write_text(re.findall(r"```python\n(.*?)```", tutorial, re.S)[1])
    config = [
        "--config",
        "instances=ties-9",
        "models=lazy,da,cycle",
        "relaxations=ip",
        "baseline=da",
    ]
    output = snakemake(study, *config, "seeds=0,1,2")

    assert len(RUN_LINE.findall(output)) == 9
    assert "rule solve" not in output
    assert re.search(
        r"pcmca-wt +lazy +1 +1 .*\n.*\n.*\n\nThe report is results/example/report.html", output
    )
    records = pcarb.load_records("results/example")
    assert records["seed"].to_list() == [0, 1, 2] * 3
    assert records["trace"].list.len().min() > 1
    with Path("results/example/tables/comparison.csv").open() as table:
        pairs = {(row["Baseline"], row["Model"]) for row in csv.DictReader(table)}
    assert pairs == {("da", "lazy"), ("da", "cycle"), ("da", "(virtual best)")}
    assert Path("figures/example/pcmca-wt-convergence.pdf").exists()
    assert '["lazy", 2, [[' in Path("results/example/report.html").read_text()
    assert "SCIP Status" in next(study.glob("results/runs/*/da/*.log")).read_text()

    assert solves(snakemake(study, "-n", *config, "seeds=0,1,2,3")) == 3
    assert "The report is" in snakemake(study, *config, "seeds=[0,1,2]")

    # An override says what it replaces, and under another name replaces nothing.
    before = Path("results/example/report.html").read_bytes()
    assert "replaces all tables and figures" in snakemake(study, "-n", *config, "seed=1")
    output = snakemake(study, "tables", *config, "seed=1", "report_as=one", "columns=tree,integral")
    assert (solves(output), "replaces" in output) == (0, False)
    assert Path("results/example/report.html").read_bytes() == before
    titles = Path("results/one/tables/wt-integer-demo.md").read_text().splitlines()[2]
    assert titles.startswith("| Name | lazy ip Cost UB | lazy ip Integral (s) | da ip Cost UB |")


def test_a_variant_with_a_seed_runs_once_and_one_with_a_start_is_a_run_of_its_own(study):
    chosen = {"instances": "ties-9", "relaxations": ["lp", "ip"], "seeds": [3, 4]}
    cells = plan(**chosen, models=["set-seed-1", "da", "da-warm"]).cells
    assert [cell.job.settings.seed for cell in cells if cell.label == "set-seed-1"] == [1, 1]
    shared = {c.job.name for c in cells if c.label == "da"} & {
        c.job.name for c in cells if c.label == "da-warm"
    }
    assert {name.rpartition("/")[2][:2] for name in shared} == {"lp"}


def test_an_edit_of_the_heuristic_reruns_the_variant_that_starts_from_it(study, plug_in):
    settings = {
        "variants": {"warm": {"model": "da", "start": "mine"}},
        "models": ["warm"],
        "relaxations": ["ip"],
    }
    names = set()
    for body in ("pass", "run.prove(0)"):
        plug_in("mine", f"def solve(run):\n    {body}\n")
        names.add(plan(**settings).cells[0].job.name)
    assert len(names) == 2


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"seed": 1, "seeds": [1, 2]}, "either seed or seeds"),
        ({"seeds": [1, 1]}, "non-unique"),
        ({"baseline": "cycle"}, "unknown baseline 'cycle'"),
        ({"baseline": "set,ascent"}, "both solve pcmca"),
        ({"columns": "tmie"}, "did you mean 'time'"),
        ({"report_as": "demo"}, "another experiment"),
        ({"report_as": "../x"}, "names a folder"),
        ({"variants": {"v": {"model": "da", "start": "aneal"}}}, "did you mean 'anneal'"),
    ],
)
def test_a_wrong_setting_is_refused_by_its_cause(study, settings, cause):
    with pytest.raises(pcarb.InputError, match=cause):
        plan(**settings)
