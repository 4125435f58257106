"""Tables as utilities and transport planners keep them."""

import json
import multiprocessing
import re
from pathlib import Path
from random import Random

import networkx as nx
import openpyxl
import polars as pl
import pytest
from helpers import CASES, content, plan

import pcarb
from pcarb import InputError, read_instance
from pcarb.formats.tables.loading import delimited
from pcarb.study.jobs.job import Job

FILES = CASES / "files"
LINKS = "from,to,length\nw,a,3\na,b,10\nb,v,2\nb,c,4\na,j,1\nj,c,9\n"
SITES = "site,rank,serve\nw,0,no\na,2,Yes\nb,,TRUE\nc,1,1\nj,,\n"
FLAGS = (
    "--undirected --root w --root v --vertices s.csv --priority-column rank --serve-column serve"
)

pytestmark = [
    pytest.mark.filterwarnings("ignore::pcarb.InputWarning"),
    pytest.mark.usefixtures("no_forks"),
]


@pytest.fixture
def read(cli):
    def read(text, name="n.csv", sites=None, **options):
        Path(name).write_text(text)
        if sites:
            Path("s.csv").write_text(sites)
        return read_instance(name, vertices=sites and "s.csv", **options)

    return read


def doubts(instance):
    return instance.read_report.facts()["doubts"]


def arcs(instance):
    return " ".join(f"{i}>{j}:{cost:g}" for (i, j), cost in sorted(content(instance)[1].items()))


@pytest.mark.parametrize(
    ("line", "said", "warning"),
    [
        ("uid.csv --undirected --root 1", "objective  45", None),
        ("prefix.csv --undirected --root 1 --to-column bus1", "objective  16", None),
        ("prefix.csv --undirected --root 1", "objective  16", None),
        ("two-wells.csv --undirected --root Northwell --root Southwell", "objective  9", None),
        ("lonely.csv", "left out: 'Hospice'", "no link, and are left out: 'Hospice'"),
        ("fid.csv --root 1", "objective  200", "'node_id' is taken .* 'fid' could be too"),
        ("state.csv", "objective  35", "'state' looks like a state, with 'abandoned'"),
        ("state.csv --where state=active", "objective  75", None),
        ("dir-flag.csv --root 1", "objective  7", None),
        ("pieces.csv --undirected --root Plant", "5 of the 8 vertices lie in 2 other pieces", None),
        ("pieces.csv --undirected --root Plant --reachable-only", "objective  7", "'Farm2'"),
        ("backwards.csv --root Boiler", "--undirected reaches all", None),
        ("backwards.csv --root Boiler --undirected", "objective  22", None),
        ("lines.geojson --root Kiln", "objective  70", None),
        ("water.inp", "", r"does not read EPANET's input; export its \[PIPES\]"),
    ],
)
def test_a_sample_is_read_rightly(cli, line, said, warning):
    name, *flags = line.split()
    _, output, errors = cli("solve", FILES / name, *flags)
    errors = re.sub(".*has no precedences.*\n", "", errors)
    assert said in output and (re.search(warning, errors) if warning else not errors), errors


def test_a_name_with_a_carriage_return_comes_back(cli):
    assert cli("solve", FILES / "return-in-name.json", "-o", "plan.xlsx")[0] == 0
    assert cli("check", FILES / "return-in-name.json", "plan.xlsx")[0] == 0


@pytest.mark.parametrize(
    ("header", "doubt"),
    [
        ("UID,From Bus,To Bus,other", None),
        ("id,bus0,bus1,source", None),
        ("no,fbus,tbus,other", None),
        ("start,Node1,Node2,end", None),
        ("j,UpstreamNode,DownstreamNode,kv", None),
        ("no,node_a,node_b,from_survey", None),
        (
            "no,Schacht 1,Schacht 2,other",
            "'Schacht 1' and 'Schacht 2' are taken as the links' ends",
        ),
        ("no,from_manhole,to_manhole,other", "--from-column and --to-column can name others"),
        ("no,Anfang,Ziel,other", "'Anfang' and 'Ziel' are taken"),
        ("no,from,Ziel,other", "'from' and 'Ziel' are taken"),
    ],
)
def test_the_ends_are_chosen_as_a_pair(read, header, doubt):
    instance = read(f"{header},length\n1,r,a,7,1\n2,a,b,7,2\n3,b,c,8,3\n")
    assert arcs(instance) == "a>b:2 b>c:3 r>a:1"
    assert doubt in doubts(instance) if doubt else not doubts(instance)


def test_the_root_or_the_sites_decide_between_two_pairs_and_the_other_is_named(read):
    text = "from_id,to_id,from_name,to_name,km\n1,2,r,a,1\n2,3,a,b,2\n"
    for told in ({"root": "r"}, {"sites": "name,x,y\nr,0,0\na,1,1\nb,2,2\n"}):
        assert read(text, **told).names == ("r", "a", "b")
    assert "'from_id' is taken as 'from', but 'from_name' could be" in doubts(read(text))
    assert not doubts(read(text, from_column="from_name", to_column="to_name"))


def test_numbers_alone_make_no_pair(read):
    with pytest.raises(InputError, match="--from-column names another"):
        read("lanes,kv,length\n1,2,4\n2,3,4\n" + "1,3,5\n" * 4)


@pytest.mark.parametrize("other", ["fid", "OBJECTID", "id", "", "zone"])
def test_the_key_of_the_sites_is_not_a_number_of_their_rows(read, other):
    sites = f"{other},Bus ID,x,y\n1,3,30,0\n2,1,10,0\n3,2,20,0\n"
    instance = read("from,to,km\n1,2,1\n2,3,1\n", sites=sites)
    assert instance.coordinates[:, 0].tolist() == [10, 20, 30]
    assert ("--vertex-column settles it" in doubts(instance)) == bool(other)
    if other:
        told = read_instance("n.csv", vertices="s.csv", vertex_column=other)
        assert (told.coordinates[0, 0], doubts(told)) == (30, "")


@pytest.mark.parametrize(
    ("title", "value", "is_state"),
    [
        ("Status", "Closed", True),
        ("remark", "OUT_OF_SERVICE", True),
        ("LifecycleStatus", "Abandoned in place", True),
        ("status", "X7", True),
        ("state", "TX", False),
        ("street", "Closed Lane", False),
    ],
)
def test_a_column_of_states_is_pointed_out(read, title, value, is_state):
    found = doubts(read(f"from,to,km,{title}\nr,a,1,Open\nr,b,1,{value}\n"))
    assert (f"{title!r} looks like a state" in found and repr(value) in found) == is_state


def test_gmns_may_have_empty_cells_and_has_its_nodes_beside_it(read):
    Path("node.csv").write_text(
        "name,node_id,x_coord,y_coord,zone_id\n,1,5,6,\n,2,7,8,1\n,3,9,9,\n"
    )
    head = "link_id,name,from_node_id,to_node_id,directed,dir_flag,length\n"
    instance = read(head + "1,,1,2,,-1,4\n2,,2,3,FALSE,,1\n3,,1,3,true,0,\n", "link.csv", root=1)
    assert arcs(instance) == "1>2:4 2>3:1 3>2:1" and instance.coordinates[0].tolist() == [5, 6]
    assert "nothing under 'length' are left out: 1, first in line 4" in doubts(instance)
    assert arcs(read(head + "1,,1,2,,-1,4\n2,,2,3,,,1\n", "link.csv")) == "2>1:4 2>3:1"
    assert arcs(read(head + "1,,1,2,,1,4\n", "link.csv", undirected=True)) == "1>2:4 2>1:4"
    with pytest.raises(InputError, match="no link has a value under 'length'"):
        read(head + "1,,1,2,1,1,\n", "link.csv")


@pytest.mark.parametrize(
    "nodes",
    [
        "Node\tX\tY\t;\n1\t-96.5\t43.5\t;\n2\t7\t8\t;\n",
        "Node \tX \tY \t;\n1   \t-96.5 \t \t43.5 \t \t; \n2   \t7 \t \t8 \t \t; \n",
        "node X Y\n1 -96.5 43.5\n2 7 8\n",
        "NodeID Xcoord Ycoord\n1 -96.5 43.5;\n2 7 8;\n",
        "1 -96.5 43.5\n2 7 8\n",
        "<NUMBER OF NODES> 2\n~ node x y ;\n1 -96.5 43.5 ;\n2 7 8 ;\n",
    ],
)
def test_tntp_has_its_nodes_beside_it(read, nodes):
    Path("Town_node.tntp").write_text(nodes)
    instance = read("<NUMBER OF LINKS> 1\n1 2 9 4 ;\n", "Town_net.tntp")
    assert instance.coordinates.tolist() == [[-96.5, 43.5], [7, 8]]


@pytest.mark.parametrize(
    ("name", "text", "known_as"),
    [
        ("n.txt", "; by hand\n[TITLE]\nx\n[JUNCTIONS]\nJ1 1\n[PIPES]\n", "EPANET"),
        ("n.inp", "[TITLE]\n[JUNCTIONS]\nJ1 1\n[CONDUITS]\n", "SWMM"),
        ("n.txt", "Clear\n! feeder\nNew Circuit.a\nNew Line.L1 bus1=a bus2=b\n", "OpenDSS"),
        ("master.dss", "Redirect lines.dss\n", "OpenDSS"),
        ("case9.m", "function mpc = case9\nmpc.bus = [\n1 3 0;\n];", "MATPOWER"),
        ("n.json", '{"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}', "pandapower"),
        ("n.raw", "0, 100.0, 33 / case\n1,'A', 138.0\n", "PSS/E"),
        ("n.xml", '<rdf:RDF xmlns:cim="http://iec.ch/TC57/2013/CIM">', "CIM"),
        ("n.kml", "<?xml version='1.0'?><kml/>", "KML"),
        ("n.json", '{"type": "Topology", "arcs": []}', "TopoJSON"),
    ],
)
def test_another_programs_format_is_refused_by_name(read, name, text, known_as):
    with pytest.raises(InputError, match=f"does not read {known_as}.*; export its"):
        read(text, name)


def test_a_table_is_read_whatever_its_ending_suggests(read):
    assert arcs(read("from,to,cost\nr,a,1\n", "n.inp")) == "r>a:1"


@pytest.mark.parametrize("saved", ["p.json", "p.xlsx", "p.csv"])
def test_sources_classes_and_optional_sites_go_through_every_command(read, cli, saved):
    read(LINKS, sites=SITES, root="w", priority_column="rank")
    code, output, errors = cli("solve", "n.csv", *FLAGS.split(), "-o", saved)
    assert (code, errors) == (0, "") and "objective  9\n" in output
    assert re.search(r"\nc +b +v +4\nj +\(not used\)", output)
    assert "costs 9" in cli("check", "n.csv", saved, *FLAGS.split() * (saved == "p.csv"))[1]
    assert cli("explain", "n.csv", *FLAGS.split())[0] == 0
    assert "sources 'w', 'v'; 1 are optional" in cli("info", "n.csv", *FLAGS.split())[1]
    copy = f"copy{saved[1:]}"
    assert cli("convert", "n.csv", copy, *FLAGS.split())[0] == 0
    again = read_instance(copy)
    assert [again.names[root] for root in again.roots] == ["w", "v"]
    assert (content(again)[2], again.optional.sum()) == ({("c", "a")}, 1)
    assert pcarb.solve(again).objective == 9
    assert "several sources" in cli("convert", "n.csv", "n.sop", "--drop-names", *FLAGS.split())[2]


def test_a_plan_has_each_sites_source_and_lists_those_left_out(read, cli):
    read(LINKS + "x,y,1\n", sites=SITES + "x,,yes\nlone,,no\n", root="w", serve_column="serve")
    cli("solve", "n.csv", *FLAGS.split(), "--reachable-only", "-o", "p.xlsx", "-o", "p.json")
    book = openpyxl.load_workbook("p.xlsx")
    assert [row[:5] for row in book["tree"].values if row[0] in ("vertex", "c", "j")] == [
        ("vertex", "parent", "cost", "source", "priority"),
        ("c", "b", 4, "v", 1),
        ("j", None, 0, None, None),
    ]
    unreached = dict.fromkeys("xy", "no path reaches it")
    assert dict(book["left out"].values) == {"site": "reason", "lone": "it has no link"} | unreached
    assert json.loads(Path("p.json").read_text())["version"] == 3


def test_a_site_that_must_be_served_and_has_no_link_leaves_no_tree(read):
    for told in ({"serve_column": "serve"}, {"priority_column": "rank"}):
        instance = read(LINKS, sites=SITES + "lone,1,y\n", root="w", **told)
        assert "no link, and must be served: 'lone'" in doubts(instance)
        assert "'lone'; 1 of the 7 vertices lies in 1 other" in pcarb.solve(instance).record.message


@pytest.mark.parametrize(
    ("sites", "cause"),
    [
        (None, "names a column of the table of vertices; give it with --vertices"),
        ("site,rank\na,1\n", "no column 'serve' for --serve-column among 'site', 'rank'"),
        ("site,rank,serve\na,high,yes\n", "s.csv: line 2: 'high' is not a number"),
        ("site,rank,serve\na,1,maybe\n", "line 2: 'maybe' does not tell whether to serve"),
        ("site,rank,serve\na,1,y\na,2,y\n", "line 3: the vertex 'a' has two priorities"),
        ("site,rank,serve\na,1,y\n,2,y\n", "line 3: the site has no name"),
    ],
)
def test_a_bad_table_of_sites_is_refused_by_its_cause(read, sites, cause):
    with pytest.raises(InputError, match=cause):
        read(LINKS, sites=sites, root="w", priority_column="rank", serve_column="serve")


def test_the_sites_may_be_a_frame_a_sheet_or_the_nodes_of_a_graph(read):
    told = {"root": ["w", "v"], "undirected": True, "priority_column": "rank"}
    expected = content(read(LINKS, sites=SITES, **told))
    assert content(read_instance("n.csv", vertices=pl.read_csv("s.csv"), **told)) == expected
    book, graph = openpyxl.Workbook(), nx.Graph()
    for sheet, text in ((book.active, LINKS), (book.create_sheet(), SITES)):
        for line in text.split():
            sheet.append(line.split(","))
    book.save("n.xlsx")
    graph.add_weighted_edges_from(pl.read_csv("n.csv").rows())
    nx.set_node_attributes(graph, {"a": 2, "c": 1}, "rank")
    nx.write_graphml(graph, "n.graphml")
    assert content(read_instance("n.xlsx", **told)) == expected
    assert content(read_instance("n.graphml", **told)) == expected


def test_a_study_reads_them_and_reruns_when_the_sites_change(study):
    Path("nets").mkdir()
    Path("nets/n.csv").write_text(LINKS)
    told = {"instances": "nets", "models": "set", "relaxations": "ip", "root": ["w", "v"]}
    told |= {"vertices": "nets/{name}-sites.csv", "serve_column": "serve", "undirected": True}
    jobs = []
    for sites in (SITES, SITES.replace("j,,", "j,,yes")):
        Path("nets/n-sites.csv").write_text(sites)
        (cell,) = plan(**told, priority_column="rank").cells
        instance = Job.from_json(cell.job.to_json()).read()
        assert instance.origin.checksum == cell.job.checksum
        jobs.append((cell.job.name, pcarb.solve(instance).objective))
    assert [cost for _, cost in jobs] == [9, 10] and jobs[0][0] != jobs[1][0]


@pytest.mark.parametrize(
    "last",
    [
        *("v1,new,2.5,x", " v1 , 'new ,2,", '"v1","a, b",2,"5"" pipe"', "v1,'=x,2", ",,,\nv1,v9,0"),
        *("# a remark", 'v1,"two\nlines",1', 'v1, "new",1', "\nv1,new,1", 'v1,new,1,5" pipe'),
        *("v1,,2", "v1,new,-1", "v1,new,dear", "v1,new,1,x,y", 'v1,"new,1', "v1,new,1,closed"),
        *('v1,"new"er,1', "v1,é,1\nv2,e\u0301,1", "v1,new,1,x,", "v1,new,1e400", "v1"),
    ],
)
def test_polars_reads_a_long_table_as_python_does(read, monkeypatch, last):
    random = Random(0)
    rows = [f"v{random.randrange(k)},v{k},{random.randint(1, 9)},steel" for k in range(1, 600)]
    text, found, rests = "\n".join(["A title", "from,to,km,kind", *rows, last, ""]), [], []
    encoded = delimited.encoded_rows
    monkeypatch.setattr(delimited, "encoded_rows", lambda *a: rests.append(encoded(*a)) or rests[0])
    for least in (0, 2**20):
        monkeypatch.setattr(delimited, "_LONG", least)
        try:
            instance = read(text)
            own = instance.origin.extra_columns.packed
            found.append((instance.names, content(instance), instance.read_report, bool(own)))
        except InputError as error:
            found.append(str(error))
    assert found[0] == found[1] and len(rests) == 1
    assert rests[0] or last != "v1,new,2.5,x"


def test_a_fork_of_a_process_that_has_read_a_long_table_can_read_one(read, monkeypatch):
    monkeypatch.setattr(delimited, "_LONG", 0)
    instance = read("from,to,km\n" + "".join(f"{k},{k + 1},1\n" for k in range(5000)))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert content(pool.apply_async(read_instance, ["n.csv"]).get(120)) == content(instance)
