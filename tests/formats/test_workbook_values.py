"""Every value comes back from a workbook as it went in, or the user is told."""

import io
import subprocess
import sys
import zipfile
from datetime import date, datetime
from random import Random

import openpyxl
import pytest

import pcarb
from pcarb.formats.tables.loading.workbook import parse_workbook
from pcarb.formats.writing.workbook import format_workbook

FULL_DISK = """
import resource, pcarb
network = pcarb.random_instance(60)
resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))
try:
    pcarb.write_instance(network, "a.xlsx")
except pcarb.InputError as error:
    print(error)
"""


def written(*values):
    return format_workbook({"s": [["title"], *([value] for value in values)]})


def read(data):
    return [cells[0] for _, cells in parse_workbook(data)["s"].rows[1:]]


def test_any_text_comes_back():
    pieces, random = (
        ["_", "x", "0041", "005F", "_x0041_", "\r", "\x01", "\n", "\t", "😀"],
        Random(0),
    )
    texts = ["a" + "".join(random.choices(pieces, k=8)) + "z" for _ in range(2000)]
    texts += ["a\0\ufffe\ud800z", "\x07" * 32_767]
    assert read(written(*texts)) == texts


def test_other_programs_find_the_escapes_of_the_standard():
    sheet = zipfile.ZipFile(io.BytesIO(written("a\rb_x0041_"))).read("xl/worksheets/sheet1.xml")
    assert b"<t>a_x000D_b_x005F_x0041_</t>" in sheet


def test_excels_shared_text_is_unescaped_and_that_of_openpyxl_is_not():
    book, plain, shared = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.title, book.active["A1"], book.active["A2"] = "s", "title", "_x0041_"
    book.save(plain)
    assert read(plain.getvalue()) == ["_x0041_"]
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(shared, "w") as new:
        for name in set(old.namelist()) - {"xl/sharedStrings.xml"}:
            text = old.read(name).decode()
            text = text.replace('"inlineStr"><is><t>_x0041_</t></is>', '"s"><v>0</v>')
            listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
            new.writestr(name, text.replace("</Types>", listed))
        strings = f'<sst xmlns="{space}"><si><t>a_x000D_b_x005F_x0041_ x005F_c</t></si></sst>'
        new.writestr("xl/sharedStrings.xml", strings)
    assert read(shared.getvalue()) == ["a\rb_x0041_ x005F_c"]


def test_numbers_and_dates_come_back_as_themselves_or_as_their_text():
    kept = [0.1 + 0.2, 1e22, 5e-324, 10**15 - 1, True, datetime(1900, 3, 1, 2, 3, 4, 5000)]
    as_text = [10**15, date(1899, 12, 31), date(1900, 2, 28), datetime(1850, 6, 1, 12)]
    as_text += [datetime(2020, 1, 1, microsecond=1), date.max, float("inf")]
    assert read(written(*kept, *as_text)) == [*kept, *map(str, as_text)]


def test_a_plan_keeps_a_name_with_a_carriage_return(tmp_path):
    network = pcarb.Instance.from_arcs([("r", "a\rb", 1), ("r", "_x0041_", 2)], "r")
    result = pcarb.solve(network)
    result.save(tmp_path / "plan.xlsx")
    assert pcarb.read_solution(network, tmp_path / "plan.xlsx") == result.solution
    assert "a\rb" in [cells[0] for _, cells in sheets_of(tmp_path / "plan.xlsx")["tree"].rows]


def sheets_of(file):
    return parse_workbook(file.read_bytes())


@pytest.mark.parametrize("long", ["w" * 32_768, "😀" * 16_384], ids=["letters", "emoji"])
def test_too_long_a_text_is_cut_with_a_warning_in_a_plan_and_refused_in_a_network(tmp_path, long):
    (tmp_path / "a.csv").write_text(f"from,to,cost,shape\nr,a,1,{long}\n", encoding="utf-8")
    result = pcarb.solve(pcarb.read_instance(tmp_path / "a.csv"))
    with pytest.warns(pcarb.InputWarning, match="'shape' of the sheet 'tree' .* in 1 of its cells"):
        result.save(tmp_path / "plan.xlsx")
    assert sheets_of(tmp_path / "plan.xlsx")["tree"].rows[-1][1][-1].endswith(long[0] + "…")
    with pytest.raises(pcarb.InputError, match="32,767 characters"):
        pcarb.write_instance(pcarb.Instance.from_arcs([("r", long, 1)], "r"), tmp_path / "b.xlsx")


def test_a_failed_write_is_one_message(tmp_path):
    line = [sys.executable, "-B", "-c", FULL_DISK]
    done = subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout.startswith("a.xlsx: file too large in "), done.stderr) == (True, "")
    assert not list(tmp_path.iterdir())
