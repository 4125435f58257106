import gzip
import textwrap

import pytest
from helpers import PUBLIC, content, public

import pcarb
from pcarb import InputError, read_instance
from pcarb.formats import text as text_module

ROWS = ["0 4 6 8 90", "-1 0 3 7 2", "-1 -1 0 5 1", "-1 9 -1 0 3", "-1 -1 -1 -1 0"]
MATRIX = "\n".join(ROWS) + "\n"
HEADER = "NAME: é\nTYPE: SOP\nDIMENSION: 5\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
CLEAN = f"{HEADER}5\n{MATRIX}EOF\n"


def with_diagonal(junk):
    rows = [row.split() for row in ROWS]
    return "\n".join(" ".join([*r[:i], junk, *r[i + 1 :]]) for i, r in enumerate(rows))


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        file = tmp_path / "case.sop"
        file.write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_instance(file, **options)

    return read


def test_reading_closes_the_precedences_and_drops_arcs_against_them(read):
    _, arcs, pairs = content(read(CLEAN))
    assert ("1", "3") in pairs
    assert ("3", "1") not in arcs
    assert arcs["1", "3"] == 7


@pytest.mark.parametrize("junk", ["x", "1_0", "5#", "1,5", "nan"])
def test_a_long_row_is_read_as_a_short_one_is(read, junk):
    """Long rows go to numpy's parser."""
    gap = " " * 100
    assert content(read(with_diagonal(junk).replace(" ", gap))) == content(read(CLEAN))
    with pytest.raises(InputError, match=f"line 1: the cost '{junk}' of the arc 0 -> 2"):
        read(MATRIX.replace("6", junk).replace(" ", gap))


def test_benchmark_drops_arcs_along_implied_precedences(read):
    as_written, benchmark = (
        content(read(CLEAN, convention=c))[1] for c in ("as-written", "benchmark")
    )
    assert as_written.keys() - benchmark.keys() == {("1", "3")}
    assert benchmark["0", "1"] == 4


FORMS = {
    "bare": MATRIX,
    "size line": f"5\n{MATRIX}",
    "no size line": HEADER + MATRIX,
    "no section": f"DIMENSION: 5\n{MATRIX}EOF",
    "keys": f"name : a\ndimension :5\nType:sop\nedge_weight_section:\n{MATRIX}eof",
    "wrapped": HEADER + textwrap.fill(MATRIX, 9, break_on_hyphens=False),
    "bare wrapped": textwrap.fill(MATRIX, 17, break_on_hyphens=False),
    "one line": " ".join(["5", *ROWS, "EOF"]),
    "an entry a line": "\n".join(MATRIX.split()),
    "size and an entry a line": "\n".join(["5", *MATRIX.split()]),
    "numpy": "\n".join(" ".join(f"{float(v):.18e}" for v in row.split()) for row in ROWS),
    **{f"diagonal {junk}": with_diagonal(junk) for junk in ("5", "-1", "1e30", "nan", "x", "-")},
    "blank lines": CLEAN.replace("\n", "\n \n"),
    "tabs": CLEAN.replace(" ", "\t"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "latin-1")},
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_gives_the_clean_instance(read, form):
    assert content(read(FORMS[form])) == content(read(CLEAN))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (" \n", "line 1: the file is empty"),
        (HEADER, "line 5: the file ends before its matrix"),
        (CLEAN[:-20], "line 10: .*(truncated|ragged)"),
        (f"{HEADER}5\n{MATRIX[:-3]}", "line 11: .*truncated"),
        ("\n".join(ROWS[:4]), "line 4: the file is truncated"),
        ("0 1 2 3", "truncated"),
        (MATRIX.replace("3 7 2", "3 7"), "line 2: the matrix is ragged"),
        (
            MATRIX.replace("3 7 2", "3 7").replace("0 3\n", "0 3 3\n"),
            "line 2: the matrix is ragged",
        ),
        (CLEAN.replace("N: 5", "N: 6"), "line 6: the size is 5, but DIMENSION is 6"),
        (f"4\n{MATRIX}", "line 6: there are too many entries"),
        (CLEAN.replace(" 7 ", " -7 "), "line 8: the cost '-7' of the arc 1 -> 3 is negative"),
        (CLEAN.replace(" 7 ", " inf "), "line 8: .* not a finite number"),
        (CLEAN.replace(" 7 ", " 1_0 "), "line 8: .* not a finite number"),
        (CLEAN.replace(" 7 ", " 1e12 "), "line 8: .* above the limit"),
        (CLEAN.replace("N: 5", "N: 900000000"), "line 3: 900,000,000 vertices are more"),
        (f"900000000\n{MATRIX}", "line 1: 900,000,000 vertices are more"),
        (CLEAN.replace("SOP", "CVRP"), "line 2: TYPE is 'CVRP'"),
        (CLEAN + "1 2", "line 13: there is text after EOF"),
        pytest.param(gzip.compress(CLEAN.encode())[:-9], "gzip data is truncated", id="cut gzip"),
        (b"\x89PNG\r\n\0\0", "not a text file"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(read, data, message):
    with pytest.raises(InputError, match=f"case.sop: .*{message}"):
        read(data)


@pytest.mark.parametrize("data", [b"0 " * 600, gzip.compress(b"0 " * 600)], ids=["plain", "gzip"])
def test_a_file_past_the_size_limit_is_refused(read, monkeypatch, data):
    monkeypatch.setattr(text_module, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="more than the limit"):
        read(data)


def test_the_drawn_root_costs_are_the_documented_ones():
    instance = public("ESC07")
    assert [instance.cost(0, j) for j in range(1, 8)] == [638, 524, 180, 953, 941, 508, 20]
    assert pcarb.solve(public("ESC07", "as-written")).objective == 0


def test_other_projects_copies_read_as_the_originals():
    samples = sorted((PUBLIC.parent / "dialects").glob("*.sop"))
    if not samples:
        pytest.skip("needs a folder dialects/ of third-party files beside the public ones")
    for sample in samples:
        if "ragged" in sample.name:
            with pytest.raises(InputError, match="ragged:"):
                read_instance(sample)
        else:
            original = public(sample.stem.rpartition(".")[0], "as-written")
            assert content(read_instance(sample)) == content(original)
