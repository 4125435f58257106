"""A change reruns exactly the runs whose result it could change."""

import re
from pathlib import Path

import pytest
from helpers import EXAMPLE, plan, snakemake

import pcarb
from pcarb.study.jobs import fingerprint

MODELS = "ascent", "cpsat", "set", "span"
SETTINGS = {"instances": "net.csv", "models": ",".join(MODELS), "relaxations": "ip"}
pytestmark = pytest.mark.slow


def to_solve(**more):
    made = plan(**SETTINGS, **more)
    missing = {file for file in made.required_records() if not Path(file).exists()}
    return {cell.label for cell in made.cells if cell.job.record in missing}, made.announcement()


def test_each_change_reruns_what_it_touches(study, edit, monkeypatch):
    Path("net.csv").write_text(EXAMPLE.read_text())
    snakemake(study, "collect", "--config", *(f"{key}={value}" for key, value in SETTINGS.items()))
    assert to_solve()[0] == set()

    def after_an_edit_of(name):
        edit(name)
        return to_solve()[0]

    assert (
        after_an_edit_of("formats/tables/numbers.py")
        == after_an_edit_of("reports/runs.py")
        == set()
    )
    assert after_an_edit_of("scip/handler.py") == {"set", "span"}
    assert after_an_edit_of("methods/pcmca/dual_ascent.py") == {"ascent"}
    assert after_an_edit_of("models/span.py") == {"span"}
    assert after_an_edit_of("problem/checker.py") == set(MODELS)
    with monkeypatch.context() as patch:  # a reader that now reads the file otherwise
        patch.setattr(
            "pcarb.formats.tables.contents.arc_list.numbers_in", lambda cells: 0.5 * cells.codes
        )
        assert after_an_edit_of("formats/tables/sheet.py") == set(MODELS)

    edit()
    version = fingerprint._solver_version
    for solver, touched in (("pyscipopt", {"ascent", "set", "span"}), ("ortools", {"cpsat"})):
        with monkeypatch.context() as patch:
            patch.setattr(
                fingerprint,
                "_solver_version",
                lambda name, new=solver: version(name) + "9" * (name == new),
            )
            assert to_solve()[0] == touched and f"solver's version: {len(touched)}" in to_solve()[1]
            assert to_solve(keep_older_runs=True)[0] == set()

    Path("net.csv").write_text(EXAMPLE.read_text().replace(",", ";"))
    assert to_solve()[0] == set()
    Path("net.csv").write_text(EXAMPLE.read_text().replace(",4", ",5"))
    assert "4 to solve (instance: 4)" in to_solve()[1]


def test_a_record_says_when_where_and_for_how_long_it_ran(plug_in):
    plug_in("busy", "def solve(run):\n    while time.process_time() < 0.3:\n        pass\n")
    record = pcarb.solve(pcarb.read_instance(EXAMPLE), model="busy").record
    assert record.cpu_seconds >= 0.3 and record.host
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+00:00", record.date)
