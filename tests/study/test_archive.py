"""An archive is a whole study that names no path, and a rerun can be set against it."""

import shutil
import socket
import subprocess
import sys
import zipfile
from importlib.metadata import distribution
from pathlib import Path

import polars as pl
import pytest
from helpers import EXAMPLE, REPOSITORY, command, plan, public_file, snakemake, solves

import pcarb

pytestmark = pytest.mark.slow


def unpacked(archive, folder):
    with zipfile.ZipFile(archive) as packed:
        packed.extractall(folder)
    return folder


def tables_of(study):
    return {file.name: file.read_bytes() for file in study.glob("results/own/tables/**/*.*")}


def environment_from(requirements, folder):
    """It has a wheel of pcarb, and links to just these installed packages. It needs no index."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    packages = next(folder.glob("lib/*/site-packages"))
    command("hatchling", "build", "-t", "wheel", "-d", folder, cwd=REPOSITORY, check=True)
    unpacked(next(folder.glob("pcarb-*.whl")), packages)
    (packages / "pcarb/__pycache__").symlink_to(REPOSITORY / "src/pcarb/__pycache__")
    for name, version in (line.split("==") for line in requirements.split()):
        installed = distribution(name)
        assert installed.version == version or name == "pcarb"
        for top in {file.parts[0] for file in installed.files} - {"..", "__pycache__"}:
            if name != "pcarb" and not (packages / top).exists():
                (packages / top).symlink_to(installed.locate_file(top))
    return folder / "bin/python"


def test_an_archive_gives_the_same_tables_elsewhere_and_a_rerun_agrees(cli, tmp_path, monkeypatch):
    cli("init", study := tmp_path / "mine")
    networks = shutil.copytree(EXAMPLE.parent, tmp_path / "far/networks")
    shutil.copy(public_file("ESC07"), networks)
    settings = f"instances={networks}", "models=span,ascent", "relaxations=ip", "report_as=own"
    snakemake(study, "tables", "--config", *settings, "certificates=true", "convention=benchmark")
    monkeypatch.chdir(study)
    for name in ("a.zip", "b.zip"):
        assert cli("archive", "-o", name, "--without-hosts")[::2] == (0, "")
    assert Path("a.zip").read_bytes() == Path("b.zip").read_bytes()

    other = unpacked("a.zip", tmp_path / "theirs")
    files = [file for file in other.rglob("*") if file.is_file()]
    texts = [
        pl.read_parquet(f).write_json() if f.suffix == ".parquet" else str(f.read_bytes())
        for f in files
    ]
    assert not any(secret in text for text in texts for secret in (str(tmp_path), str(REPOSITORY)))
    assert set(pcarb.load_records(study)["host"]) == {socket.gethostname()}
    assert set(pcarb.load_records(other)["host"]) == {None}
    names = {file.name for file in files}
    assert {"span.py", "valley.precedences.csv", "README.md"} <= names and "ESC07.sop" not in names
    assert "ESC07.sop" in (other / "public-files.sha256").read_text()
    assert len(list(other.rglob("*.certificate.gz"))) == 4

    shutil.rmtree(networks)
    shutil.rmtree(other / "results/own")
    requirements = (other / "requirements.txt").read_text()
    assert "pyscipopt==" in requirements and "pytest" not in requirements
    python = environment_from(requirements, tmp_path / "environment")
    monkeypatch.delenv("PCARB_PUBLIC", raising=False)
    assert solves(snakemake(other, "tables", python=python)) == 0
    assert tables_of(other) == tables_of(study) != {}

    shutil.rmtree(other / "results")
    public = f"public_folder={public_file('ESC07').parent}"
    assert solves(snakemake(other, "collect", "--config", public)) == 4
    code, output, _ = cli("compare", "a.zip", other)
    assert (
        code == 0
        and [line.split()[4:8] for line in output.splitlines()[1:3]] == [["2", "0", "0", "0"]] * 2
    )

    records = other / "results/own/records.parquet"
    changes = {"objective": pl.col("objective") - (pl.col("instance") == "valley")}
    pl.read_parquet(records).with_columns(**changes).write_parquet(records)
    code, _, errors = cli("compare", "a.zip", other)
    assert (
        code == 1 and "span ip proves 32 in the archive, but the rerun has a tree of 31" in errors
    )


@pytest.mark.parametrize("release", ["1.0", "1.1", "1.2"])
def test_a_study_of_an_earlier_release_is_archived_without_solving(
    cli, tmp_path, monkeypatch, release
):
    stored = REPOSITORY / "tests/release" / release
    monkeypatch.chdir(shutil.copytree(stored / "study", tmp_path / "old"))
    Path("results/example").mkdir(parents=True)
    records = pl.read_parquet(
        shutil.copy(stored / "experiment.parquet", "results/example/records.parquet")
    )
    fields = list(pl.read_parquet_schema(stored / "record.parquet"))
    for number, run in enumerate(records.with_columns(model="base_model").iter_slices(1)):
        (folder := Path("results/runs", run["instance"][0], run["model"][0])).mkdir(
            parents=True, exist_ok=True
        )
        run.select(fields).write_parquet(folder / f"{run['relaxation'][0]}-{number}.parquet")
    assert cli("archive", "-o", "a.zip")[::2] == (0, "")
    monkeypatch.chdir(unpacked("a.zip", tmp_path / "new"))
    assert plan().required_records() == [] and len(plan().cells) == len(records)


def test_what_is_no_study_or_no_archive_is_refused(cli):
    Path("a.zip").write_text("no")
    assert "no study" in cli("archive", "-o", "b.zip")[2]
    assert "no whole archive" in cli("compare", "a.zip")[2]
