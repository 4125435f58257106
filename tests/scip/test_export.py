"""Exported files, as HiGHS and SCIP read them."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pyscipopt
import pytest
from helpers import CASES, EXAMPLE, REPOSITORY, command, run

import pcarb

DEMO = sorted((REPOSITORY / "instances/demo").iterdir())
# In a process of its own: OR-Tools holds another HiGHS, and the two cannot be loaded together.
HIGHS = """
import json, sys, highspy
values = []
for file in sys.argv[2:]:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("solve_relaxation", sys.argv[1] == "lp")
    assert highs.readModel(file) == highspy.HighsStatus.kOk, file
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values.append(highs.getObjectiveValue() if solved else float("inf"))
print(json.dumps(values))
"""


def highs(level, *files):
    (folder := Path(files[0]).parent).joinpath("by_highs.py").write_text(HIGHS)
    done = command("by_highs", level, *(Path(file).name for file in files), cwd=folder)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("model", ["path", "set", "mcf", "da", "aac"])
@pytest.mark.slow
def test_highs_reproduces_the_lp_value_on_every_demo_instance(tmp_path, model):
    files, values = [], []
    for instance in map(pcarb.read_instance, DEMO):
        value = run(model, instance, relaxation="lp").bound
        for ending in ("lp", "mps"):
            files.append(
                pcarb.export(instance, tmp_path / f"{instance.name}.{ending}", model=model)
            )
            values.append(value)
    assert highs("lp", *(file.path for file in files)) == pytest.approx(values, rel=1e-6)


@pytest.mark.parametrize("factor", [1e-3, 1e6])
def test_the_file_is_in_the_users_units(tmp_path, factor):
    valley = pcarb.read_instance(EXAMPLE)
    scaled = replace(valley, costs=valley.costs * factor)
    written = pcarb.export(scaled, tmp_path / "m.lp", model="aac", relaxation="lp")
    expected = factor * run("aac", valley, relaxation="lp").bound
    assert highs("ip", written.path) == [pytest.approx(expected, rel=1e-6)]


def test_only_a_model_without_lazy_rows_is_called_complete(cli):
    assert "LAZY ROWS ARE MISSING" in cli("export", EXAMPLE, "--model", "da", "-o", "da.lp")[1]
    assert "LAZY ROWS ARE MISSING" in Path("da.lp").read_text()
    assert "MISSING" not in cli("export", EXAMPLE, "--model", "mcf", "-o", "mcf.mps")[1]
    assert highs("ip", Path("mcf.mps").resolve()) == [pytest.approx(32)]


@pytest.mark.parametrize("name", ["da.lp", "da.mps"])
def test_scip_reads_what_it_wrote_and_the_names_tell_the_vertices(tmp_path, name):
    written = pcarb.export(pcarb.read_instance(EXAMPLE), tmp_path / name, model="da")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(written.path))
    assert (scip.getNVars(), scip.getNConss()) == (written.variables, written.rows)
    assert {"x_0_1", "d_1"} < {variable.name for variable in scip.getVars()}
    assert 'vertex 1: "Mill"' in written.path.read_text()


def test_rows_on_other_variables_and_awkward_names_are_exported_too(plug_in, tmp_path):
    text = (CASES / "models/lazy_times.py").read_text()
    plug_in(
        "mine", text.replace("    model.add_set", '    model.scip.addVar("a b")\n    model.add_set')
    )
    instance = pcarb.read_instance(DEMO[0])
    written = pcarb.export(instance, tmp_path / "m.lp", model="mine")
    assert highs("lp", written.path) == [pytest.approx(run("da", instance, relaxation="lp").bound)]


@pytest.mark.parametrize(
    ("model", "name", "cause"),
    [("cycle", "m.lp", "not a formulation"), ("da", "m.txt", "must end in .lp or .mps")],
)
def test_what_cannot_be_exported_is_refused_and_nothing_written(cli, model, name, cause):
    code, _, errors = cli("export", EXAMPLE, "--model", model, "-o", name)
    assert (code, cause in errors, Path(name).exists()) == (2, True, False)


def test_a_model_that_fails_or_does_not_fit_leaves_no_file(plug_in, tmp_path):
    plug_in("broken", "def build(model):\n    1 / 0\n")
    with pytest.raises(pcarb.SolverError, match="ZeroDivisionError"):
        pcarb.export(pcarb.read_instance(EXAMPLE), "m.lp", model="broken")
    with pytest.raises(pcarb.InputError, match="nothing is written"):
        pcarb.export(pcarb.random_instance(200), "m.lp", model="mcf", memory_limit=3000)
    assert not Path("m.lp").exists()


@pytest.mark.parametrize(("flag", "name"), [("--freemps", "m.mps"), ("--lp", "m.lp")])
def test_glpk_reads_both_kinds_of_file(tmp_path, flag, name):
    written = pcarb.export(pcarb.read_instance(EXAMPLE), tmp_path / name, model="mcf")
    assert "OBJSENSE" not in written.path.read_text()
    if not shutil.which("glpsol"):
        pytest.skip("needs glpsol")
    line = ["glpsol", flag, written.path, "--output", tmp_path / "result"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "= 32 (MINimum)" in (tmp_path / "result").read_text()
