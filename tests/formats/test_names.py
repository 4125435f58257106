"""Names stay text, wherever they are written."""

import csv
import json
import os
import warnings
from pathlib import Path

import pytest
from helpers import CASES, EXAMPLE, command, content

import pcarb

RISKY = ["=1+1", "+a", "-b", "@c", "'=d", "''-e", "'f"]


def cells(file):
    with Path(file).open(encoding="utf-8") as stream:
        return [cell for row in csv.reader(stream) for cell in row]


def test_convert_writes_no_formula_and_the_name_comes_back(cli):
    assert cli("convert", CASES / "files/formula-name.json", "out.csv")[0] == 0
    assert "'=1+1" in cells("out.csv")
    assert pcarb.read_instance("out.csv").names == ("r", "=1+1")


def test_no_table_that_pcarb_writes_has_a_formula(cli):
    instance = pcarb.Instance.from_arcs([("r", n, 1) for n in RISKY], "r", [RISKY[:2]])
    files = pcarb.write_instance(instance, "net.csv")
    assert cli("solve", "net.csv", "-o", "tree.csv")[0] == 0
    assert not [c for f in [*files, "tree.csv"] for c in cells(f) if c.startswith(tuple("=+-@"))]
    assert content(pcarb.read_instance("net.csv")) == content(instance)
    assert pcarb.read_solution(instance, "tree.csv").parent == (-1, *[0] * len(RISKY))


def test_a_tree_as_a_table_has_its_times_and_is_checked(cli):
    cli("solve", EXAMPLE, "--problem", "pcmca-wt", "-o", "tree.csv")
    text = Path("tree.csv").read_text()
    assert text.startswith("vertex,parent,cost,entry_time,waiting_time\nDepot,,0,0,0\n")
    assert "costs 32" in cli("check", EXAMPLE, "tree.csv")[1]
    Path("tree.csv").write_text(text.replace("Mill,Depot", "Mill,Farm"))
    assert cli("check", EXAMPLE, "tree.csv")[0] == 1


@pytest.mark.parametrize(
    "arguments", [("solve", "-o", "tree.json"), ("info",), ("convert", "é.json")]
)
@pytest.mark.slow
def test_any_name_prints_in_a_locale_that_has_only_ascii(tmp_path, arguments):
    instance = pcarb.Instance.from_arcs([("漢", "é\ud800", 1)], "漢", [("漢", "é\ud800")])
    pcarb.write_instance(instance, tmp_path / "Zürich.json")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    line = [arguments[0], "Zürich.json", *arguments[1:]]
    done = command("pcarb", *line, cwd=tmp_path, env=os.environ | ascii_only)
    complaints = [line for line in done.stderr.splitlines() if "compiling kernels" not in line]
    assert (done.returncode, complaints) == (0, [])
    if "tree.json" in arguments:
        saved = json.loads((tmp_path / "tree.json").read_bytes())
        assert (saved["instance"], saved["vertices"]) == ("Zürich", ["漢", "é\ud800"])


def test_letters_that_no_font_has_give_one_warning(tmp_path):
    names = ["\U0010fff0", "\U0010fff1x", "é"]
    instance = pcarb.Instance.from_arcs([("r", name, 1) for name in names], "r")
    result = pcarb.solve(instance, "pcmca-wt")
    with warnings.catch_warnings(record=True, action="always") as caught:
        figure = result.draw()
        figure.savefig(tmp_path / "tree.png")
    assert [str(warning.message)[:21] for warning in caught] == ["no installed font has"]
    assert "[U+10FFF1]x" in [label.get_text() for label in figure.axes[1].get_yticklabels()]
