"""A reader says what it chose, warns where it could have chosen otherwise, and can be told."""

import json
import re
import warnings
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import polars as pl
import pytest
from helpers import CASES, EXAMPLE, content, plan, run
from made_up_runs import rows_of, runs
from scipy import sparse

import pcarb
from pcarb import InputError, InputWarning, Instance, read_instance
from pcarb.formats.file_names import checksum
from pcarb.reports.tables.read_reports import reading_tables
from pcarb.study.jobs.job import Job

FILES = CASES / "files"


@pytest.fixture
def read(tmp_path):
    def read(text, name="net.csv", **options):
        (tmp_path / name).write_text(text)
        return read_instance(tmp_path / name, **options)

    return read


def arcs(instance):
    return " ".join(f"{i}>{j}:{cost:g}" for (i, j), cost in sorted(content(instance)[1].items()))


@pytest.mark.filterwarnings("ignore::pcarb.InputWarning")
@pytest.mark.parametrize(
    ("name", "options", "optimum", "doubt"),
    [
        ("hill.csv", {"root": 1}, 170, None),
        ("biway.csv", {}, 11, None),
        ("two-costs.csv", {}, 3, "'length_km' is taken as 'cost', but 'build_cost_keur' could"),
        ("two-costs.csv", {"cost_column": "build_cost_keur"}, 200, None),
        (
            "toll.csv",
            {},
            0,
            "'cost' is taken as 'cost', but 'length' could be too.*all costs are 0",
        ),
        ("toll.csv", {"ignore_columns": ["cost"]}, 5, None),
        ("lines.csv", {}, 5, "'in_service' says yes or no"),
        ("lines.csv", {"where": {"in_service": True}}, 7, None),
        ("lines.csv", {"where": {"In_Service": "yes"}}, 7, None),
        ("lines.csv", {"ignore_columns": "in_service"}, 5, None),
        ("out.village", {"root": 1}, 4, None),
        ("decimal-ids.parquet", {}, 6, None),
        ("r-shift.tsv", {"root": 1}, 5, "taken as the row's name, .* could be the column 'from'"),
        ("r-exponent.csv", {"root": 99999}, np.inf, r"reaches '1e\+05', and '100000' has nearly"),
        ("same-id.graphml", {}, 3, None),
        ("two-heads.graphml", {"cost_column": "label"}, 3, None),
        ("directed-0.graphml", {}, 6, None),
        ("link.csv", {}, 50, None),
        ("town_net.tntp", {"root": 1, "cost_column": "length"}, 5, None),
        ("town_net.tntp", {}, 5, "'length' is taken as 'cost', but 'free_flow_time'"),
        ("r-table.txt", {}, 5, None),
        ("indexed.xlsx", {}, 5, None),
        ("commented.edgelist", {}, 11, None),
        ("no-osmid.csv", {"root": 1}, 55, None),
        ("nameless-key.graphml", {}, 3, None),
        ("strict.xlsx", {"cost_column": "cost"}, 12, None),
        ("formulas.xlsx", {"cost_column": "km"}, 6, None),
    ],
)
def test_a_sample_has_its_optimum_and_only_its_own_doubt(name, options, optimum, doubt):
    instance = read_instance(FILES / name, **options)
    assert run("ascent", instance).objective == optimum
    doubts = instance.read_report.facts()["doubts"]
    assert re.search(doubt, doubts) if doubt else not doubts, doubts


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formulas.xlsx", "the formula in D2 has never been calculated"),
        ("no-cost.graphml", "the edges have no costs: their attributes are 'LinkLabel'"),
        ("out.village", "undirected graph does not tell the root"),
    ],
)
def test_a_sample_is_refused_by_its_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(FILES / name)


def test_a_doubt_is_a_warning_that_names_its_file():
    with pytest.warns(InputWarning, match=r"two-costs\.csv: the column 'length_km'") as warned:
        read_instance(FILES / "two-costs.csv", precedences=[("B", "A")])
    assert [warning.filename for warning in warned] == [__file__]


def test_the_account_has_every_choice(read, tmp_path):
    (tmp_path / "net.precedences.csv").write_text("before,after\nb,a\n")
    text = (
        "Source,Target,km,oneway,owner\nr,a,4,no,x\n# old\nr,a,5,yes,y\nr,b,1,yes,z\nb,b,1,yes,z\n"
    )
    assert read(text).read_report == pcarb.ReadReport(
        *("Source", "Target", "km"),
        root="'r', the only vertex that no row leads to",
        direction="1 of 4 rows go both ways, as the column 'oneway' says",
        precedences="1 from net.precedences.csv, which lies beside it",
        rows=(
            "comments skipped: 1",
            "loops dropped: 1",
            "parallel arcs merged into the cheapest: 1",
        ),
        unused_columns=("owner",),
    )


@pytest.mark.parametrize(
    ("name", "root", "precedences"),
    [
        ("workbook.xlsx", "'Depot', ", "4 on the sheet"),
        ("display-section.sop", "0, the first vertex", " in the file"),
        ("matrix.csv", "'Depot', ", "none"),
        ("formula-name.json", "as the file says", "none"),
        ("dimacs.gr", "'1', the only", "none"),
    ],
)
def test_every_format_gives_an_account(name, root, precedences):
    account = read_instance(FILES / name).read_report
    assert (root in account.root, precedences in account.precedences) == (True, True), account


def test_solve_tells_it_briefly_and_info_in_full(cli):
    out = cli("solve", FILES / "link.csv")[1]
    assert "read       from 'from_node_id', to 'to_node_id', cost 'length' (not 'link_id', " in out
    assert "\n           root '1', the only vertex that no row leads to; precedences: none\n" in out
    out = cli("info", FILES / "lines.csv", "--where", "in_service=1", "--root", "0")[1]
    for fact in (
        "root         '0', as given",
        "rows that are not chosen: 1",
        "not used     'name'",
    ):
        assert fact in out
    assert "takes COLUMN=VALUE" in cli("info", FILES / "lines.csv", "--where", "in_service")[2]


def test_any_columns_can_be_named_as_the_ends(cli):
    Path("n.csv").write_text("x,from,y,cost\n1,9,2,4\n2,9,3,1\n")
    assert "objective  5\n" in cli("solve", "n.csv", "--from-column", "X", "--to-column", "y")[1]
    assert "--to-column names another" in cli("solve", "n.csv")[2]
    assert "no column 'z' to take as 'to', only 'x'" in cli("solve", "n.csv", "--to-column", "z")[2]
    assert "two roles" in cli("solve", "n.csv", "--from-column", "x", "--to-column", "x")[2]


def test_a_second_column_of_vertices_is_a_rival_for_an_end(read):
    with pytest.warns(InputWarning, match="'to' is taken as 'to', but 'destination' could be too"):
        read("from,to,destination,cost\nr,a,b,1\na,b,b,1\n")


def test_a_way_back_never_overrules_a_row(read):
    rows = "a,b,5{0}\nb,a,2{0}\nb,c,1{0}\n"
    for text, undirected in (
        ("from,to,cost\n" + rows.format(""), True),
        ("from,to,cost,twoway\n" + rows.format(",yes"), False),
    ):
        with pytest.warns(InputWarning, match="between 'a' and 'b' is listed in both directions"):
            assert arcs(read(text, root="a", undirected=undirected)) == "a>b:5 b>a:2 b>c:1 c>b:1"


@pytest.mark.parametrize(
    ("one", "other"),
    [("Old Mill", "old mill"), ("007", "7"), ("Harbour", "Harbor"), ("Łódź", "Łodz")],
)
def test_an_unreachable_twin_is_pointed_out_and_a_reachable_one_is_not(read, one, other):
    with pytest.warns(InputWarning, match=f"reaches '{other}', and '{one}' has nearly"):
        read(f"from,to,cost\nr,{one},1\n{other},x,1\n", root="r")
    assert not read(f"from,to,cost\nr,{one},1\nr,{other},1\n").read_report.doubts


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "n.txt",
            "# Directed graph: x\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\t4\n2\t3\t1\n",
            "1>2:4 2>3:1",
        ),
        ("n.txt", "# Undirected graph\n# FromNodeId\tToNodeId\tWeight\n1\t2\t4\n", "1>2:4 2>1:4"),
        ("out.x", "% asym posweighted\n1 2 4 1700000000\n2 3 1 1700000001\n", "1>2:4 2>3:1"),
        ("n.edgelist", "1\t2\t4 # dear\n#1\t3\t9\n% note\n2\t3\t1\n", "1>2:4 2>3:1"),
        ("n.txt", "% a\n1 2 4\n% b c\n2 3 1\n", "1>2:4 2>3:1"),
        ("n.csv", "from,to,cost\n1,#2,4\n# so, as we said, old\n#2,3,1\n", "#2>3:1 1>#2:4"),
        ("n.csv", "id,from,to,cost,\n1,1,2,4,\n2,2,3,1,\n", "1>2:4 2>3:1"),
        ("n.csv", "from,to,cost\n1,2,4,\n2,3,1,\n", "1>2:4 2>3:1"),
        ("n.csv", '"from","to","cost"\n"x",1,2,4\n"y",2,3,1\n', "1>2:4 2>3:1"),
        ("n.csv", "from,to,cost,directed\n1,2,4,1.0\n2,3,1,0E+00\n", "1>2:4 2>3:1 3>2:1"),
        ("n.csv", "init_node,term_node,length\n1,2,4\n2,3,1\n", "1>2:4 2>3:1"),
        (
            "n",
            "<NUMBER OF LINKS> 2\n~ \tInit node \tTerm node \tCapacity \tLength \t;\n"
            " 1 2 9 4 ;\n 2 3 9 1;\n",
            "1>2:4 2>3:1",
        ),
    ],
)
def test_an_ordinary_form_gives_its_network(read, name, text, expected):
    assert arcs(read(text, name, root=1)) == expected


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("out.x", "% bip posweighted\n1 1 4\n", "bipartite"),
        ("out.x", "% sym unweighted\n1 2\n", "the edges have no costs"),
        ("n.txt", "# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "have no costs"),
        ("n.tntp", "<NUMBER OF LINKS> 2\n1 2 9 4 ;\n", "says 2 links, but it has 1"),
        ("trips.tntp", "<NUMBER OF ZONES> 2\nOrigin 1\n", "no <NUMBER OF LINKS>"),
        ("n.csv", "from,to,cost\na,b,1,5\nb,c,2,5\n", "ragged"),
    ],
)
def test_what_stays_unsupported_is_refused_by_its_cause(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name)


def test_graphml_as_its_specification_has_it(read):
    assert arcs(read_instance(FILES / "directed-0.graphml")) == "a>b:2 b>a:2 r>a:4"
    assert read_instance(FILES / "latin-2.graphml").names == ("r", "Łódź")
    text = """<graphml><key id="weight" for="all"><default>3</default></key>
        <graph edgedefault="undirected"><edge source="r" target="a" directed="true"/>
        <edge source="a" target="b"><data key="weight">1</data></edge></graph></graphml>"""
    assert arcs(read(text, "n.graphml")) == "a>b:1 b>a:1 r>a:3"


def test_a_graph_of_osmnx_keeps_each_directions_cost(tmp_path):
    graph = nx.MultiDiGraph()
    for u, v, length, against in ((1, 2, "9.5", "False"), (2, 1, "3.5", "[False, True]")):
        graph.add_edge(u, v, osmid="[7, 8]", oneway="False", reversed=against, length=length)
    nx.write_graphml(graph, tmp_path / "n.graphml")
    instance = read_instance(tmp_path / "n.graphml", root=1)
    assert (arcs(instance), instance.read_report.doubts) == ("1>2:9.5 2>1:3.5", ())


def test_no_name_passes_through_a_float(tmp_path):
    long = [Decimal("0.100000000000000001"), Decimal("0.100000000000000002")]
    assert read_instance(pl.DataFrame({"from": ["r", "r"], "to": long, "cost": [1, 2]})).size == 3
    with pytest.raises(InputError, match="has lost digits"):
        read_instance(pl.DataFrame({"from": [1.0], "to": [1e17 + 1], "cost": [1]}))


def test_a_formula_that_was_never_calculated_matters_only_where_it_is_used(tmp_path):
    book = openpyxl.Workbook()
    for row in [("from", "to", "cost", "note"), ("r", "a", 2, "=1+1")]:
        book.active.append(row)
    book.save(tmp_path / "n.xlsx")
    assert arcs(read_instance(tmp_path / "n.xlsx")) == "r>a:2"


def test_sparse_and_masked_matrices_have_only_their_own_arcs():
    dense = np.array([[0, 4, 0], [0, 0, 1], [0, 0, 0]])
    with warnings.catch_warnings(action="error"):
        for matrix in (
            sparse.csr_array(dense),
            sparse.dok_matrix(dense),
            np.ma.masked_equal(dense, 0),
        ):
            assert arcs(Instance.from_matrix(matrix)) == "0>1:4 1>2:1"
        assert arcs(Instance.from_matrix(sparse.coo_array(([0], ([0], [1])), (2, 2)))) == "0>1:0"
    with pytest.warns(InputWarning, match="4 cells of the matrix are 0"):
        Instance.from_matrix(dense)


@pytest.mark.parametrize("name", ["t.graphml", "t.parquet", "T.JPG", "t.sop.gz", "t.yaml"])
def test_a_name_of_another_format_is_refused_before_the_solve(cli, plug_in, name):
    plug_in("never", "def solve(run):\n    open('solved', 'w')\n")
    code, _, errors = cli("solve", EXAMPLE, "--model", "never", "-o", name)
    assert (code, "does not save a tree as" in errors) == (2, True)
    assert not (Path(name).exists() or Path("solved").exists())


@pytest.mark.parametrize("name", ["tree", "tree.sol", "tree.txt", "run.3"])
def test_any_other_name_gets_json(no_forks, cli, name):
    assert cli("solve", EXAMPLE, "-o", name)[0] == 0
    assert json.loads(Path(name).read_text())["format"] == "pcarb-solution"


def test_a_study_can_set_each_guess_and_its_report_lists_the_account(study):
    Path("nets").mkdir()
    Path("nets/a.csv").write_text("x,y,cost,km,on\nr,s,1,2,yes\nr,t,1,3,yes\ns,t,0,0,no\n")
    Path("nets/a.pairs.csv").write_text("before,after\ns,t\n")
    told = {"from_column": "x", "to_column": "y", "ignore_columns": "cost", "where": {"on": True}}
    (cell,) = plan(
        instances="nets",
        models="set",
        relaxations="ip",
        precedences="nets/{name}.pairs.csv",
        **told,
    ).cells
    instance = Job.from_json(cell.job.to_json()).read()
    assert content(instance) == ("r", {("r", "s"): 2, ("r", "t"): 3}, {("s", "t")})
    assert instance.origin.checksum == cell.job.checksum != checksum([Path("nets/a.csv")])
    account = pcarb.solve(instance).record.account
    (row,) = rows_of(*reading_tables(runs(("a", "set", {"account": account}))))
    assert row["Columns"] == "from 'x', to 'y', cost 'km'"
    assert row["Precedences"] == "1 from a.pairs.csv, as given"


@pytest.mark.parametrize("twin", ["2.0", "2E+00", "\uff12"])
def test_a_number_in_two_spellings_is_doubted_though_both_are_reached(read, twin):
    instance = read(f"from,to,cost\n1,2,4\n1,{twin},1\n", "n.csv")
    assert f"{twin!r} is a vertex, and '2' has nearly" in instance.read_report.facts()["doubts"]


def test_the_titles_of_osmnx_may_be_in_capitals(read):
    text = "U,V,ONEWAY,REVERSED,LENGTH\n1,2,False,False,9\n2,1,False,True,3\n"
    assert arcs(read(text, "n.csv", root=1)) == "1>2:9 2>1:3"


def test_the_report_keeps_its_earlier_names(read):
    instance = read("from,to,cost\nr,a,1\n")
    assert instance.account is instance.read_report and type(instance.account) is pcarb.Account
