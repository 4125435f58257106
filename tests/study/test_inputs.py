"""A study reads what the command line reads, and its config means what was typed."""

import shutil
from pathlib import Path

import pytest
from helpers import CASES, EXAMPLE, plan, snakemake

import pcarb
from pcarb.study.config.experiment import read_config


def add_experiment(text):
    with Path("config.yaml").open("a") as config:
        config.write(f"\n  {text}\n")


@pytest.mark.slow
def test_a_folder_of_many_formats_is_a_study_that_tells_of_missing_precedences(study):
    (study / "007").mkdir()
    for name in ("workbook.xlsx", "two-way.csv", "dimacs.gr"):
        shutil.copy(CASES / "files" / name, study / "007")
    (study / "007/dimacs.Precedences.txt").write_text("2 3\n")
    config = ("instances=007", "models=ascent", "relaxations=ip", "undirected=true")
    output = snakemake(study, "--config", *config, "time_limit=1e1")
    valley = pcarb.read_instance(EXAMPLE, undirected=True)
    records = pcarb.load_records("results/example")
    assert dict(records["instance", "objective"].rows()) == {
        "dimacs": 5,
        "two-way": 2,
        "workbook": pcarb.solve(valley, model="set").objective,
    }
    assert "two-way.csv: the network has no precedences" in output
    for text in (output, Path("results/example/report.html").read_text()):
        assert "There are no precedences in two-way." in text
    assert "has no precedences" in Path("results/example/tables/notes.md").read_text()


def test_a_workbook_beside_its_csv_leaves_a_folder_as_it_was(study):
    (study / "nets").mkdir()
    shutil.copy(EXAMPLE, study / "nets/valley.csv")
    for name in ("valley.xlsx", "~$valley.xlsx"):
        shutil.copy(CASES / "files/workbook.xlsx", study / "nets" / name)
    with pytest.warns(pcarb.InputWarning, match="valley.xlsx is left out"):
        assert {cell.job.file for cell in plan(instances="nets").cells} == {"nets/valley.csv"}


def test_another_way_of_reading_is_another_run(study):
    ways = [{}, {"undirected": True}, {"root": "3"}]
    assert len({plan(instances="ties-9", **way).cells[0].job.checksum for way in ways}) == 3


@pytest.mark.parametrize("folder", ["100", "007", "1.10", "1e3", "no", "2026-01-02", "1_000"])
def test_a_folder_that_looks_like_a_number_is_a_folder(study, folder):
    Path(folder).mkdir()
    shutil.copy(CASES / "files/workbook.xlsx", folder)
    add_experiment(f"{folder.replace('_', '')}: {{instances: [{folder}], models: [set]}}")
    (cell,) = plan(experiment=folder.replace("_", "")).cells
    assert (cell.source.group, cell.source.name) == (folder, "workbook")


def test_numbers_may_have_exponents(study):
    add_experiment("mine: {instances: [demo], models: [v], time_limit: 1e-3, memory_limit: 1e3}")
    variant = "variants:\n  v: {model: set, scip_parameters: {limits/gap: 1e-3, limits/nodes: 1e3}}"
    text = Path("config.yaml").read_text()
    Path("config.yaml").write_text(text.replace("\nvariants:", f"\n{variant}"))
    settings = plan(experiment="mine").cells[0].job.settings
    assert (settings.time_limit, settings.memory_limit) == (0.001, 1000)
    assert settings.scip_parameters == {"limits/gap": 0.001, "limits/nodes": 1000}
    assert read_config(Path("config.yaml"))["experiments"]["demo"]["time_limit"] == 2
