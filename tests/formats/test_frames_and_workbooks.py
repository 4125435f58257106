import gzip
import resource
import zipfile

import networkx as nx
import openpyxl
import pandas as pd
import polars as pl
import pytest
from helpers import CASES, EXAMPLE, command, content

import pcarb
from pcarb import InputError, InputWarning, Instance, read_instance

ARCS = [("from", "to", "cost"), ("r", 7, 1), (7, "b", 2)]


@pytest.fixture
def book(tmp_path):
    def read(**sheets):
        workbook = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "net.xlsx")
        return read_instance(tmp_path / "net.xlsx")

    return read


@pytest.mark.parametrize("make", [pd.DataFrame, lambda rows: pl.DataFrame(rows, orient="row")])
def test_a_frame_of_two_pairs_is_read_by_its_rows(make):
    frame = make([("Harbour", "Customs"), ("Clinic", "School")])
    instance = Instance.from_arcs(pl.read_csv(EXAMPLE).rows(), "Depot", frame)
    assert pcarb.solve(instance, "pcmca-wt").objective == 30


def test_a_frame_of_three_arcs_is_no_matrix_and_keeps_its_numbers():
    instance = Instance.from_arcs(pd.DataFrame([(0, 1, 5), (0, 2, 20), (1, 2, 7)]), 0)
    assert (instance.names, instance.costs.tolist()) == ((0, 1, 2), [5, 20, 7])


@pytest.mark.parametrize(
    ("arcs", "pairs", "cause"),
    [
        (pd.DataFrame({"a": ["r"], "b": ["x"], "n": [1]}), (), "expected a header"),
        (pd.DataFrame({"from": ["r"], "to": ["x"], "cost": [None]}), (), "row 1: .* incomplete"),
        ([("r", "x", 1)], pl.DataFrame({"job": ["x"], "needs": ["r"]}), "there is no 'before'"),
        ([{"from": "r", "to": "x", "cost": 1}], (), "an arc is"),
    ],
)
def test_a_frame_whose_columns_tell_nothing_is_refused(arcs, pairs, cause):
    with pytest.raises(InputError, match=cause):
        Instance.from_arcs(arcs, "r", pairs)


def test_the_vertices_of_a_labelled_matrix_can_still_be_given_by_position():
    frame = pd.DataFrame({"b": [4, 0], "a": [0, 9]}, index=["a", "b"])
    assert content(Instance.from_matrix(frame))[1] == {("a", "b"): 4, ("b", "a"): 9}
    assert content(Instance.from_matrix(frame, 1))[:2] == ("1", {("0", "1"): 4, ("1", "0"): 9})
    assert Instance.from_matrix(pd.DataFrame([[0, 4, 1], [9, 0, 1], [1, 1, 0]])).cost(1, 0) == 9


def test_of_parallel_edges_the_cheapest_counts_both_ways(tmp_path):
    graph = nx.MultiGraph([("r", "a", {"weight": 5}), ("a", "r", {"weight": 2})])
    nx.write_graphml(graph, tmp_path / "g.graphml")
    expected = {("r", "a"): 2, ("a", "r"): 2}
    assert content(Instance.from_networkx(graph, "r"))[1] == expected
    assert content(read_instance(tmp_path / "g.graphml", root="r"))[1] == expected
    assert (
        content(Instance.from_arcs(graph.edges(data="weight"), "r", undirected=True))[1] == expected
    )
    with pytest.raises(InputError, match="does not tell the root"):
        read_instance(tmp_path / "g.graphml")


@pytest.mark.parametrize("pairs", [[("Before", "After"), (7.0, "b")], [("7", "b")]])
def test_the_sheets_of_a_workbook_are_told_by_what_they_hold(book, pairs):
    instance = book(Notes=[("Survey of May",)], Second=pairs, Third=ARCS)
    assert content(instance) == ("r", {("r", "7"): 1, ("7", "b"): 2}, {("7", "b")})


def test_a_sheet_that_is_not_read_is_named_in_the_warning(book):
    with pytest.warns(InputWarning, match="no precedences.*'Order'"):
        book(Roads=ARCS, Order=[("job", "needs"), ("b", 7)])


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"May": ARCS, "June": ARCS}, "both the sheets 'May' and 'June'"),
        ({"M": [(None, "a", "b"), ("a", None, "=1+1"), ("b", 1)]}, "C2 has never been calculated"),
        ({"A": [*ARCS, (pd.Timestamp("2026-01-02"), "b", 1)]}, "sheet 'A': row 4: .* a date"),
        ({"A": ARCS, "Precedences": [("before", "after"), ("b", "z")]}, "row 2: unknown vertex"),
    ],
)
def test_a_workbook_that_could_be_misread_is_refused(book, sheets, cause):
    with pytest.raises(InputError, match=cause):
        book(**sheets)


def big_workbook(file):
    with (
        zipfile.ZipFile(CASES / "files/workbook.xlsx") as sample,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in sample.namelist():
            with archive.open(name, "w") as stream:
                stream.write(sample.read(name))
                stream.writelines([b" " * 2**20] * 900 * ("sheet1.xml" in name))


def big_gzip(file):
    file.write_bytes(gzip.compress(b"a,b,1\n" * 2**20) * 180)


def big_parquet(file):
    rows = pl.LazyFrame().select(pl.repeat(1, 11_000_000, dtype=pl.Int8).alias("from"))
    rows.with_columns(to="from", cost="from").sink_parquet(file)


@pytest.mark.parametrize(
    ("name", "write"),
    [("n.xlsx", big_workbook), ("n.csv.gz", big_gzip), ("n.parquet", big_parquet)],
)
@pytest.mark.slow
def test_a_file_that_unpacks_past_the_limits_is_refused_in_little_memory(tmp_path, name, write):
    write(tmp_path / name)
    cap = (700 * 2**20,) * 2
    limit = lambda: resource.setrlimit(resource.RLIMIT_DATA, cap)  # noqa: E731
    done = command("pcarb", "info", tmp_path / name, preexec_fn=limit)
    assert (done.returncode, "more than the limit" in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"mimetype": "spreadsheet"}, "does not read .ods"),
        ({"net.csv": "from,to,cost"}, "unpack it first"),
        ({"xl/workbook.xml": "<workbook"}, "the workbook is damaged"),
        ({"xl/workbook.xml": '<!ENTITY a "b">'}, "XML entities"),
    ],
)
def test_an_archive_that_is_no_workbook_is_refused_by_its_cause(tmp_path, members, cause):
    with zipfile.ZipFile(tmp_path / "net.xlsx", "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    with pytest.raises(InputError, match=cause):
        read_instance(tmp_path / "net.xlsx")


@pytest.mark.parametrize(
    ("name", "write", "cause"),
    [("net.xlsx", "to_excel", "truncated"), ("net.parquet", "to_parquet", "not a whole Parquet")],
)
def test_a_file_that_was_cut_short_says_so(tmp_path, name, write, cause):
    getattr(pd.read_csv(EXAMPLE), write)(file := tmp_path / name)
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(InputError, match=cause):
        read_instance(file)


def test_the_columns_of_a_numbered_matrix_are_matched_to_its_rows():
    costs = pd.DataFrame([[10 * i + j for j in range(4)] for i in range(4)])
    shuffled = Instance.from_matrix(costs.iloc[[0, 2, 3, 1]])
    assert content(shuffled) == content(Instance.from_matrix(costs.to_numpy()))
