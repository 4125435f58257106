import ctypes
import gc
import os
import signal
from pathlib import Path

import pytest

# Fixtures import the rest, since the workers start only once this file is loaded.
import pcarb


def pytest_configure():
    """The workers fill the cores, so pools of threads only spin. Collecting garbage can wait."""
    os.environ |= {"POLARS_MAX_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    gc.set_threshold(100_000)


def pytest_xdist_setupnodes():
    from warm_python.start import warm_python

    warm_python()


def pytest_collection_finish():
    """Otherwise each collection of garbage, in each forked solve too, walks all the libraries.

    From here on garbage must not wait, since a dead SCIP model holds megabytes.
    """
    gc.freeze()
    gc.set_threshold(5000, 3, 3)


@pytest.fixture(autouse=True, scope="module")
def small_forks():
    """A solve's fork takes the longer, the more memory earlier tests have left behind."""
    gc.collect()
    gc.freeze()
    getattr(ctypes.CDLL(None), "malloc_trim", int)(0)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has the public files and all programs, so a test that skips there has lost them."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def signals_are_heard():
    """Python goes on ignoring SIGINT in a shell's background job, and SIGHUP under nohup."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder; gives the exit code, the output and the errors."""
    from pcarb.cli.main import main

    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return (code, *capsys.readouterr())

    return invoke


@pytest.fixture
def blank_figures(monkeypatch):
    from warm_python.blank_figures import save_blank

    monkeypatch.setattr("pcarb.reports.plots.figures._save", save_blank)


@pytest.fixture
def edit(monkeypatch):
    """Add text to a file of pcarb's or of the study, as far as fingerprints can see."""
    added, read = {}, Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda file: read(file) + added.get(file, b""))

    def only(*names, text="\nEDITED = True\n"):
        added.clear()
        for name in names:
            file = Path(name) if Path(name).exists() else Path(pcarb.__file__).parent / name
            added[file.resolve(strict=True)] = text.encode()

    return only


@pytest.fixture
def no_forks(monkeypatch):
    """For many tiny solves, each of which is quicker than its fork."""
    from pcarb.runner.execute import execute

    monkeypatch.setattr("pcarb.runner.recording.supervise", execute)


@pytest.fixture
def study(tmp_path, monkeypatch):
    from pcarb.study.config.new_study import create_study

    create_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    """Put a model into the working directory's models/."""
    monkeypatch.chdir(tmp_path)

    def write(name, body, problem="pcmca"):
        (tmp_path / "models").mkdir(exist_ok=True)
        header = f"import os, signal, time\nPROBLEM = {problem!r}\n"
        (tmp_path / "models" / f"{name}.py").write_text(header + body)

    return write
