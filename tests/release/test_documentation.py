"""The examples in the README and the docs, run as a reader would."""

import csv
import re
import shlex
import shutil
import textwrap
import tomllib
from pathlib import Path

import pytest
import yaml
from helpers import REPOSITORY, THOROUGH, command, content, plan, snakemake
from snakemake.cli import parse_args, parse_config

import pcarb
from pcarb import modelling

PAGES = [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md"))]
TUTORIAL = "docs/adding-a-model.md"
# These set a machine up, which CI and `make test-install` do.
SET_UP = ("make", "pip", ".", "cd")


def blocks(page, language):
    found = re.findall(f"```{language}\n(.*?) *```", (REPOSITORY / page).read_text(), re.DOTALL)
    return [textwrap.dedent(block) for block in found]


def pages_with(language, but=""):
    pages = [page for page in PAGES if blocks(page, language) and page != REPOSITORY / but]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def clone(cli):
    """With the tutorial's models, and a folder of the reader's own networks."""
    for name in ("instances", "benchmarks"):
        Path(name).symlink_to(REPOSITORY / name)
    shutil.copy(REPOSITORY / "config.yaml", ".")
    shutil.copytree(REPOSITORY / "instances/example", "networks")
    Path("models").mkdir(exist_ok=True)
    for name, block in zip(
        ["earliest", "siblings", "grow"], blocks(TUTORIAL, "python"), strict=True
    ):
        Path(f"models/{name}.py").write_text(block)
    Path("models/grow.awk").write_text(*blocks(TUTORIAL, "awk"))


def run_commands(cli, page):
    """Gives what each of pcarb's printed, by its line. A study is only planned."""
    said = {}
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program == "pcarb":
            fewer = ["--count", 12 * THOROUGH] * (arguments[0] == "verify")
            fewer += ["--time-limit", "0.5"] * ("--time-limit" in arguments)
            code, *streams = cli(*arguments, *fewer)
            assert code == line.endswith("# fails"), line
            said[line] = "".join(streams)
            if arguments[0] == "report":
                assert len(list(Path("results/paper-short/tables").glob("*-tsplib.md"))) == 3
                assert Path("figures/paper-short/pcmca-boxplot-log.png").exists()
        elif program == "snakemake":
            if "--profile" in arguments:
                place = arguments.index("--profile")
                assert (REPOSITORY / arguments[place + 1] / "config.yaml").exists()
                del arguments[place : place + 2]
            assert plan(**parse_config(parse_args(arguments)[1].config)).cells, line
        else:
            assert program in SET_UP, line
    return said


@pages_with("sh", but=TUTORIAL)
@pytest.mark.slow
def test_each_command_runs_and_each_study_can_be_planned(cli, clone, blank_figures, page):
    run_commands(cli, page)


@pages_with("python")
def test_the_python_examples_run(clone, page):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert callable(names["build"]) if "build" in names else names["result"].status == "optimal"


@pages_with("yaml")
def test_the_pieces_of_config_are_valid(clone, page):
    for block in blocks(page, "yaml"):
        piece = yaml.safe_load(block)
        assert plan(**piece, models=list(piece.get("variants", ["set"]))).cells


@pytest.mark.slow
def test_the_models_that_the_guide_does_not_verify_are_right(cli, clone):
    shutil.copy(REPOSITORY / "workflow/template/span.py", "models")
    assert cli("verify", "span", "grow", "--count", 12 * THOROUGH)[0] == 0
    assert "status     feasible" in cli("solve", "networks/valley.arcs.csv", "--model", "grow")[1]


@pytest.mark.slow
def test_the_guide_shows_what_its_commands_give(cli, study, clone, blank_figures):
    *_, look, verify, solve, in_a_study = (b.splitlines()[-1] for b in blocks(TUTORIAL, "sh"))
    (wrong, table), said = blocks(TUTORIAL, "text"), run_commands(cli, TUTORIAL)
    assert "bound      91.6" in said[look] and "x,0,5,0.8" in Path("point.csv").read_text()
    assert wrong.splitlines()[1] in said[verify] and "w_" in said[verify]
    assert all(row[:20] in said[solve] for row in table.splitlines())
    snakemake(study, "tables", *shlex.split(in_a_study)[3:])
    rows = csv.DictReader(Path("results/demo/tables/separators.csv").read_text().splitlines())
    closed = {(row["Model"], row["Separator"]): float(row["Gap closed (%)"]) for row in rows}
    assert 5 < closed["siblings", "siblings"] < closed["da_cuts", "cycle cuts"] <= 100


@pytest.mark.slow
def test_the_readmes_picture_can_be_drawn_again(tmp_path):
    drawn = command("problem", tmp_path / "problem.png", cwd=REPOSITORY / "docs/pictures")
    assert drawn.returncode == 0, drawn.stderr
    assert (tmp_path / "problem.png").stat().st_size > 10_000


def test_the_example_table_and_matrix_are_read_as_described(cli):
    names = ["table.csv", "matrix.csv", "pairs.csv"]
    for name, block in zip(names, blocks("docs/formats.md", "text"), strict=True):
        Path(name).write_text(block)
    table, matrix = (content(pcarb.read_instance(n, precedences="pairs.csv")) for n in names[:2])
    arcs = {("Depot", "Mill"): 4, ("Depot", "Harbour"): 6}
    assert table == ("Depot", arcs, {("Harbour", "Mill")})
    assert matrix[1] == arcs | {("Mill", "Harbour"): 4}


def test_the_citation_is_of_this_package():
    citation = yaml.safe_load((REPOSITORY / "CITATION.cff").read_text())
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    assert (citation["version"], citation["license"]) == (pcarb.__version__, project["license"])


def test_the_json_examples_are_an_instance_and_its_solution(cli):
    for name, block in zip(["a.json", "b.json"], blocks("docs/formats.md", "json"), strict=True):
        Path(name).write_text(block)
    assert "costs 8" in cli("check", "a.json", "b.json")[1]


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"auto\w+:: (\w+)", (REPOSITORY / "docs/api.md").read_text())
    public = {*pcarb.__all__, *modelling.__all__} - {"__version__", "quicksum", "Account"}
    assert set(listed) == public


def test_every_field_of_a_record_is_documented():
    text = (REPOSITORY / "docs/records.md").read_text()
    assert [name for name in pcarb.Record.__dataclass_fields__ if f"`{name}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []
