"""Networks as other tools save them: each is read rightly, or refused by its true cause."""

import bz2
import shutil
import unicodedata

import pytest
from helpers import CASES, EXAMPLE, content

import pcarb
from pcarb import InputError, InputWarning, read_instance

FILES = CASES / "files"
VALLEY = content(read_instance(EXAMPLE))
PAIRS = EXAMPLE.with_name("valley.precedences.csv")
pytestmark = pytest.mark.usefixtures("no_forks")


@pytest.fixture
def read(tmp_path):
    def read(text, name="net.csv", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_instance(tmp_path / name, **options)

    return read


def arcs(instance):
    return " ".join(f"{i}>{j}:{cost:g}" for (i, j), cost in sorted(content(instance)[1].items()))


@pytest.mark.parametrize(
    ("name", "flags", "optimum"),
    [
        ("undirected-column.csv", "--root a", 10),
        ("reverse-cost.csv", "--root 1", 10),
        ("nine-numbers.edgelist", "", 12),
        ("two-way.csv", "--root A", 10),
        ("two-way.csv", "--root A --undirected", 2),
        ("parallel.csv", "", 6.5),
        ("plain.edgelist", "", 7),
        ("dimacs.gr", "", 5),
        ("display-section.sop", "", 8),
        ("tiny.atsp", "", 8),
        ("unit-suffix.csv", "", 4),
        ("two-spellings.csv", "", 2),
        ("workbook.xlsx", "--problem pcmca-wt", 32),
    ],
)
@pytest.mark.slow
def test_a_sample_has_its_optimum(cli, name, flags, optimum):
    assert f"objective  {optimum}\n" in cli("solve", FILES / name, *flags.split())[1]


def test_the_workbook_and_the_matrix_are_the_valley():
    assert content(read_instance(FILES / "workbook.xlsx")) == VALLEY
    assert content(read_instance(FILES / "matrix.csv", precedences=PAIRS)) == VALLEY


@pytest.mark.parametrize(
    ("column", "cells", "expected"),
    [
        ("Type", "Undirected Directed", "a>b:1 b>a:1 b>c:2"),
        ("remark", "two-way one-way", "a>b:1 b>a:1 b>c:2"),
        ("directed", "FALSE true", "a>b:1 b>a:1 b>c:2"),
        ("is_undirected", "1 0", "a>b:1 b>a:1 b>c:2"),
        ("Bidirectional?", "yes no", "a>b:1 b>a:1 b>c:2"),
        ("One-way", "no -1", "a>b:1 b>a:1 c>b:2"),
        ("direction", "both forward", "a>b:1 b>a:1 b>c:2"),
        ("reverse_cost", "5 -1", "a>b:1 b>a:5 b>c:2"),
        ("rcost", "5 inf", "a>b:1 b>a:5 b>c:2"),
        ("Cost back (min)", "5 7", "a>b:1 b>a:5 b>c:2 c>b:7"),
        ("type", "road rail", "a>b:1 b>c:2"),
        ("active", "yes yes", "a>b:1 b>c:2"),
    ],
)
def test_a_column_that_changes_a_rows_meaning_is_honoured(read, column, cells, expected):
    first, second = cells.split()
    text = f"from,to,cost,{column}\na,b,1,{first}\nb,c,2,{second}\n"
    assert arcs(read(text, root="a")) == expected


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("oneway", "yes", ""),
        ("oneway", "F", "B"),
        ("Type", "Undirected", "rail"),
        ("direction", "north", "south"),
        ("dir", "0", "1"),
        ("reverse_time", "1", "2"),
        ("reverse", "1", "2"),
        ("closed", "no", "yes"),
        ("unit", "km", "m"),
    ],
)
def test_such_a_column_is_otherwise_refused_by_its_name(read, column, first, second):
    with pytest.raises(InputError, match=f"the column '{column}'"):
        read(f"from,to,length,{column}\na,b,1,{first}\nb,c,2,{second}\n")


def test_undirected_cannot_overrule_the_table():
    with pytest.raises(InputError, match="'reverse_cost' says which way"):
        read_instance(FILES / "reverse-cost.csv", undirected=True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.csv", "from,to,distance_km\n1,2,4\n2,3,1.5"),
        ("n.csv", "FromStation,ToStation,from_lat,TravelTimeMin\n1,2,9,4\n2,3,9,1.5"),
        ("n.csv", "node1,node2,km\n1,2,4\n2,3,1.5\n1,2,7"),
        ("n.csv", "u,v,osmid,oneway,reversed,length\n1,2,8,True,False,4\n2,3,9,True,True,1.5"),
        ("n.txt", "id source target cost lanes\n1 1 2 4 1\n2 2 3 1.5 1"),
        ("n.csv", "1,2,4\n2,3,1.5"),
        ("n.csv", "Roads\n\n1;2;4\n2;3;1,5"),
        ("n.tsv", "1\t2\t4\n2\t3\t1.5"),
        ("n.txt", "# from a survey, May\n1  2 4\n2\t3 1.5 # dear\n"),
        ("n.txt", "source target weight\n1 2 4\n2 3 1.5"),
        ("n", "2\n1 2 4\n2 3 1.5"),
        ("n.edgelist", "1 2 {'weight': 4, 'name': 'a b'}\n2 3 {'weight': np.float64(1.5)}"),
        ("n.csv", "1,2,{'length': 4}\n2,3,{'length': 1.5, 'key': 0}"),
        ("n.txt", "c roads\np sp 3 2\na 1 2 4\nc between\na 2 3 1.5"),
        ("n.csv", ",3,1,2\n1,,0,4\n2,1.5,inf,-\n3,,,"),
        ("n.csv", "Costs in km\nfrom\\to,1,2,3\n1,,4,\n2,,,1.5\n3,,,"),
        ("n.csv", '"1","2","3"\n"1",0,4,NA\n"2",NA,0,1.5\n"3",NA,NA,0'),
    ],
)
def test_an_ordinary_form_gives_the_clean_network(read, name, text):
    instance = read(text, name)
    assert (content(instance)[0], arcs(instance)) == ("1", "1>2:4 2>3:1.5")


def test_the_end_of_a_list_is_no_matrix(read):
    assert arcs(read("from,to,cost\nr,a,1\na,b,5\n1,c,2", root="r")) == "1>c:2 a>b:5 r>a:1"


def test_a_matrix_may_have_vertices_that_are_named_like_columns(read):
    assert arcs(read(",u,v,w\nu,,1,2\nv,,,3\nw,,,")) == "u>v:1 u>w:2 v>w:3"


def test_a_matrix_with_zeros_for_no_arc_gets_a_warning(read):
    with pytest.warns(InputWarning, match="4 cells of the matrix are 0"):
        read(",a,b,c\na,0,1,0\nb,0,0,2\nc,0,0,0")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n.txt", "0 1 5\n0 2 20\n1 2 7"),
        ("n", "3\n0 1 5\n0 2 20\n1 2 7"),
        ("n.dat", "4 5\n0 1 5\n0 2 20\n1 2 7\n1 3 1\n2 3 4"),
        ("n.txt", "0 1 5 1\n0 2 20 1\n1 2 7 1\n2 3 1 1"),
        ("n.txt", "1 0 1 5 5\n2 0 2 9 9\n3 1 2 7 7\n4 2 3 1 1\n5 1 3 4 4"),
        ("n.csv", "0,1,5\n0,2,20\n1,2,7"),
        ("n.csv", "0,1,2\n1,2,5\n2,3,7"),
        ("n.csv", "A,B,C\n0,1,5\n1,0,2\n2,1,0"),
    ],
)
def test_a_file_that_could_be_a_list_or_a_matrix_is_taken_for_neither(read, name, text):
    with pytest.raises(
        InputError, match=r"could be a list of arcs or a .*matrix.* [Ff]or a matrix"
    ):
        read(text, name)


def test_a_bare_sop_matrix_needs_no_ending(read):
    assert len(read("0 1 5\n-1 0 2\n-1 -1 0", "n.txt").precedences) == 3


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("n.csv", ",A,B,C\na,,1,2\nb,,,3\nc,,,", "first column does not have the same names"),
        ("n.csv", "a,b,c,\n,1,2,a\n,,3,b\n,,,c", "first column does not have the same names"),
        ("n.csv", "Source,Target,Type,Id,Weight\na,b,Ungerichtet,0,1", "'Type' says which way"),
        ("n.edgelist", "0 1\n1 2", "have no costs"),
        ("n.edgelist", "0 1 {}\n1 2 {}", "have no costs"),
        ("n.edgelist", "0 1 4 9\n1 2 3 9", "which is the cost"),
        ("n.edgelist", "a b {'weight': 1}\nNew York b {'weight': 1}", "line 2: .* without spaces"),
        ("n.csv", "0,1,2\n0,1,7\n1,2,3\n2,3,1", "an arc or a header"),
        ("n.csv", "before,after\na,b", "a table of precedences"),
        ("n.csv", ",a,b,c\na,,1,\nb,,,1\nd,,,", "a row or a column 'd'"),
        ("n.csv", ",a,b\na,,-1\nb,1,", "leave the cell empty"),
        ("n.gr", "p sp 3 2\na 1 2 4", "says 2 arcs, but it has 1"),
        ("n.gr", "p sp 3 1\na 1 4 4", "line 2: the vertices are 1 to 3"),
        ("n.gr", "p max 3 1\na 1 2 4", "of the kind 'max'"),
        ("n.atsp", "TYPE: ATSP\nEDGE_WEIGHT_SECTION\n0 -1\n1 0", "is negative"),
        ("n.tsp", "TYPE: TSP\nEDGE_WEIGHT_TYPE: EUC_2D\n", "write out the whole matrix"),
        ("n.sop", "EDGE_WEIGHT_SECTION\n0 1\n1 0\nFIXED_EDGES_SECTION\n1 2", "FIXED_EDGES"),
        ("n.gml", "graph [\n node [ id 0 ]\n]", "does not read GML; save"),
        ("n.dot", "digraph G {\n a -> b\n}", "does not read Graphviz"),
        ("n.net", "*Vertices 2\n", "does not read Pajek"),
        ("n.gexf", "<?xml version='1.0'?><gexf/>", "not GraphML"),
        ("n.graphml", "<graphml><graph>", "truncated or broken"),
        ("n.json", '{"directed": true, "nodes": []}', "as GraphML or CSV"),
        ("n.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        ("n.xlsx", "from,to,cost\na,b,1", "no workbook, in spite of its ending"),
        ("n.csv.bz2", bz2.compress(b"from,to,cost"), "unpack it first"),
    ],
)
def test_what_cannot_be_read_is_refused_by_its_cause(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name)


def test_the_cost_column_can_be_named(read):
    text = "from,to,time,distance\na,b,1,2"
    assert arcs(read(text, cost_column="Distance")) == "a>b:2"
    with pytest.raises(InputError, match="there is no column 'toll'"):
        read(text, cost_column="toll")


@pytest.mark.parametrize(
    "name", ["plain.edgelist", "dimacs.gr", "tiny.atsp", "display-section.sop"]
)
@pytest.mark.parametrize("text", ["before,after\n2,1\n", "2 1\n", "# pairs\n2,1\n"])
def test_precedences_can_be_given_with_any_format(tmp_path, name, text):
    (tmp_path / "pairs.txt").write_text(text)
    assert ("2", "1") in content(read_instance(FILES / name, precedences=tmp_path / "pairs.txt"))[2]


def test_a_lag_between_two_vertices_is_refused(tmp_path):
    (tmp_path / "pairs.csv").write_text("before,after,lag\nMill,Farm,0\nClinic,Farm,3\n")
    with pytest.raises(InputError, match="line 3: the column 'lag'"):
        read_instance(EXAMPLE, precedences=tmp_path / "pairs.csv")


@pytest.mark.parametrize(
    "name",
    ["valley.Precedences.csv", "VALLEY.PRECEDENCES.CSV", "valley_precedences.tsv"],
)
def test_the_precedences_are_found_in_another_case_or_format(tmp_path, name):
    shutil.copy(PAIRS, tmp_path / name)
    assert content(read_instance(shutil.copy(EXAMPLE, tmp_path))) == VALLEY


@pytest.mark.parametrize(
    "name", ["valley.precedence.csv", "vally.precedences.csv", "precedences.csv", "valley-prec.txt"]
)
def test_a_near_miss_is_pointed_out(tmp_path, name):
    shutil.copy(PAIRS, tmp_path / name)
    with pytest.warns(InputWarning, match=f"no precedences.* If {name} holds them") as warned:
        read_instance(shutil.copy(EXAMPLE, tmp_path))
    assert warned[0].filename == __file__


def test_another_networks_precedences_are_no_near_miss(tmp_path):
    for name in ("valley2.csv", "valley2.precedences.csv"):
        shutil.copy(PAIRS, tmp_path / name)
    with pytest.warns(InputWarning, match="beside it$"):
        read_instance(shutil.copy(EXAMPLE, tmp_path))


@pytest.mark.parametrize("name", ["formula-name.json", "tiny.atsp", "dimacs.gr", "matrix.csv"])
def test_any_network_without_precedences_says_so(cli, name):
    assert "pcarb: warning: " in (errors := cli("info", FILES / name)[2])
    assert "no precedences" in errors


def test_two_spellings_are_one_vertex_in_precedences_roots_and_solutions(cli, tmp_path):
    composed, decomposed = "Café", unicodedata.normalize("NFD", "Café")
    instance = read_instance(FILES / "two-spellings.csv", precedences=[(decomposed, "a")])
    assert instance.names == (composed, "a", "b")
    other = pcarb.Instance.from_arcs([(decomposed, "a", 1), (decomposed, "b", 1)], composed)
    pcarb.solve(other).save("tree.json")
    assert "costs 2" in cli("check", FILES / "two-spellings.csv", "tree.json")[1]
    assert pcarb.Instance.from_arcs([(composed, 1, 1), (decomposed, 2, 1)], composed).size == 3


def test_a_stored_instance_that_lists_both_spellings_keeps_both(read):
    text = """{"format": "pcarb-instance", "version": 1, "vertices": ["\\u00e9", "e\\u0301"],
        "root": "e\\u0301", "arcs": [["e\\u0301", "\\u00e9", 3]]}"""
    with pytest.warns(InputWarning, match="two Unicode spellings"):
        instance = read(text, "old.json")
    assert (instance.size, instance.root, instance.cost(1, 0)) == (2, 1, 3)
