"""A job reruns exactly if the name of its record changes, so these tests compare names."""

import os
import shutil
from collections import Counter
from pathlib import Path

import pytest
from helpers import EXAMPLE, REPOSITORY, plan

from pcarb import InputError
from pcarb.formats.public_instances.catalog import catalog
from pcarb.study.jobs.worker import run_job

SOP = REPOSITORY / "instances/demo/dense-8.sop"


def records(**overrides):
    return set(plan(**overrides).required_records())


def models_in(paths):
    return {Path(path).parent.name for path in paths}


def test_the_paper_grid_has_the_papers_size(study):
    cells = plan(experiment="paper").cells
    assert Counter(cell.problem for cell in cells) == {"pcmca": 116 * 2 * 3, "pcmca-wt": 68 * 3 * 3}
    assert {cell.job.settings.time_limit for cell in cells} == {3600}


def test_each_problem_can_have_its_own_instances_until_others_are_asked_for(study):
    def sizes(problem, **config):
        cells = plan(experiment="demo", **config).cells
        return [c.source.values.get("size", 8) for c in cells if c.problem == problem]

    assert max(sizes("pcmca-wt")) < min(sizes("pcmca"))
    assert set(sizes("pcmca", instances=["dense-8"])) == {8}


def test_paper_small_is_every_public_file_of_at_most_60_vertices(study):
    chosen = {cell.source.name for cell in plan(experiment="paper-small").cells}
    assert chosen == {entry.name for entry in catalog() if entry.size <= 60}


def test_adding_a_model_or_an_instance_keeps_the_old_jobs(study):
    before = records(models="set", instances="ties-9")
    assert before < records(models="set,da", instances="ties-9")
    assert before < records(models="set", instances="ties-9,dense-8")


def test_experiments_and_labels_share_identical_runs(study):
    assert records(experiment="comparable", time_limit=9, memory_limit=900) < records(
        experiment="paper", time_limit=9.0, memory_limit=900
    )
    assert records(models="da-plain") == records(models="da", plain_scip=True)
    assert records(models="ascent") == records(models="ascent", plain_scip=True)
    assert records(models="set-seed-1") == records(models="set", seed=1)


@pytest.mark.parametrize(
    "change",
    [
        {"time_limit": 11},
        {"memory_limit": 999},
        {"seed": 4},
        {"convention": "benchmark"},
        {"models": "set-no-presolve"},
        {"plain_scip": True},
    ],
)
def test_runs_with_different_settings_never_share_a_record(study, change):
    base = {"models": "set", "instances": "dense-8"}
    assert not records(**base) & records(**base | change)


def test_only_the_content_of_files_matters(study):
    shutil.copy(SOP, "mine.sop")
    before = records(instances="mine.sop")
    Path("moved").mkdir()
    shutil.move("mine.sop", "moved")
    for file in ("moved/mine.sop", "models/span.py"):
        os.utime(file, (2e9, 2e9))
    assert records(instances="moved", public_folder="elsewhere") == before
    Path("moved/mine.sop").write_text(SOP.read_text().replace("\n0 ", "\n1 "))
    assert not records(instances="moved") & before


def test_editing_a_plug_in_or_its_helper_reruns_that_model_alone(study):
    Path("models/helper.py").write_text("A = 1\n")
    before = records()
    Path("models/span.py").write_text(Path("models/span.py").read_text() + "import helper\n")
    edited = records()
    Path("models/helper.py").write_text("A = 2\n")
    assert models_in(edited - before) == models_in(records() - edited) == {"span"}


def test_comments_docstrings_and_layout_rerun_nothing(study):
    before, model = records(), Path("models/span.py")
    edited = model.read_text().replace("An example", "A model").replace("# one arc", "# an arc")
    model.write_text(
        edited.replace("None:\n", 'None:\n    """New."""\n\n').replace('"span"', "'span'")
    )
    assert records() == before
    model.write_text(edited.replace('"span"', '"spin"'))
    assert models_in(records() - before) == {"span"}


@pytest.mark.slow
def test_editing_pcarb_reruns_the_models_that_use_the_code(study, edit):
    def after_editing(*files, **text):
        edit(*files, **text)
        made = plan()
        return made.digest, set(made.required_records())

    digest, first = after_editing()
    remarks = '# A comment.\n"""And a string."""\n'
    files = "run.py", "models/da.py", "reports/markup/table.py"
    assert after_editing(*files, text=remarks) == (digest, first)
    for files in (
        ["../../instances/published/pcmca.csv"],
        ["reports/plots/times.py", "reports/markup/table.py", "cli/solve.py"],
        ["reports/page/report.css"],
    ):
        new_digest, same = after_editing(*files)
        assert (same, new_digest != digest) == (first, True), files
    _, second = after_editing("methods/branch_and_cut/master.py", "models/da.py")
    assert models_in(second - first) == {"ascent", "da"}


def test_a_job_refuses_a_file_or_code_that_changed_after_planning(study):
    shutil.copy(SOP, "mine.sop")
    job = plan(instances="mine.sop", models="span").cells[0].job
    for file in (Path("models/span.py"), Path("mine.sop")):
        file.write_text(file.read_text() + "EDITED = 1\n" * (file.suffix == ".py") + "\n")
        with pytest.raises(InputError, match=f"{file.stem}.* has changed"):
            run_job(job, Path("record.parquet"))
    assert not Path("record.parquet").exists()


def test_a_glob_takes_all_three_formats_and_refuses_a_clash(study):
    shutil.copytree(EXAMPLE.parent, "nets")
    shutil.copy(SOP, "nets/a.b.sop")
    shutil.copy(SOP.with_name("open-12.json"), "nets")
    assert {c.source.name for c in plan(instances="nets/*").cells} == {"valley", "a.b", "open-12"}
    shutil.copy(SOP, "nets/valley.sop")
    with pytest.raises(InputError, match="two instances are named 'valley'"):
        plan(instances="nets/*")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time_limt": 5}, "unknown key 'time_limt' .did you mean 'time_limit'"),
        ({"experiments": {"example": {"instance": ["demo"]}}}, "experiments.example: unknown key"),
        ({"experiments": {"../up": {"instances": ["demo"], "models": ["set"]}}}, "names a folder"),
        ({"experiment": "papr"}, "did you mean 'paper'"),
        ({"models": "set,sett"}, "unknown model 'sett'"),
        ({"relaxations": "lr"}, "relaxations.0: 'lr' is not one of"),
        ({"time_limit": 0}, "time_limit: 0 is less"),
        ({"instances": "nowhere/*"}, "matches no file"),
        ({"instances": "ESC07", "public_folder": "."}, "its checksum differs"),
        ({"instances": "./ESC07.sop"}, "ESC07.sop: line 2: the file is truncated"),
        ({"variants": {"set": {"model": "da"}}}, "has the name of a model"),
    ],
)
def test_a_bad_config_names_its_cause(study, change, cause):
    Path("ESC07.sop").write_text("0 1 2\n-1 0 3\n")
    with pytest.raises(InputError, match=cause):
        plan(**change)
