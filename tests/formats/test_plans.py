"""Coordinates, the user's own columns, and the files that a planner takes away."""

import json
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from helpers import content, plan

import pcarb

FORMULA, MARKUP = "=SUM(A1)", "</script><b>&"
PIPES = f"""id,source,target,km,material,cost
007,Depot,{FORMULA},4,steel,1
008,Depot,{FORMULA},3,#N/A,1
009,{MARKUP},{FORMULA},2,=1+1,1
010,Depot,Mill,1,iron,1
"""
PLACES = f"name,lon,lat\nDepot,8,50\n{FORMULA},8.1,50\n{MARKUP},8.2,50.1\nMill,8,50.1\nElse,1,1\n"
FLAGS = ("--undirected", "--root", "Depot", "--cost-column", "km", "--precedences", "order.csv")
pytestmark = pytest.mark.usefixtures("no_forks")


@pytest.fixture
def solve(cli):
    Path("pipes.csv").write_text(PIPES)
    Path("pipes.vertices.csv").write_text(PLACES)
    Path("order.csv").write_text(f"before,after\n{MARKUP},Mill\n")

    def solve(output, *more):
        code, _, errors = cli("solve", "pipes.csv", *FLAGS, "--model", "cycle", "-o", output, *more)
        assert code == 0, errors

    return solve


def test_the_workbook_has_the_rows_of_the_chosen_links_and_text_stays_text(solve):
    solve("plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    assert list(book["tree"].values) == [
        (
            "vertex",
            "parent",
            "cost",
            "entry_time",
            "waiting_time",
            "id",
            "km",
            "material",
            "own_cost",
        ),
        ("Depot", None, 0, 0, 0, None, None, None, None),
        (FORMULA, "Depot", 3, 3, 0, "008", 3, "#N/A", 1),
        (MARKUP, FORMULA, 2, 5, 0, "009", 2, "=1+1", 1),
        ("Mill", "Depot", 1, 5, 4, "010", 1, "iron", 1),
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert list(book["precedences"].values)[1] == (MARKUP, "Mill", 5, 5, 0)
    summary = dict(book["summary"].values)
    assert [summary[key] for key in ("status", "objective", "bound", "gap")] == [
        "optimal",
        10,
        10,
        0,
    ]
    assert summary["read: columns"] == "from 'source', to 'target', cost 'km'"


def test_the_geojson_has_a_line_for_each_link(solve):
    solve("plan.geojson")
    text = Path("plan.geojson").read_text()
    assert "</script>" not in text
    lines = [f for f in json.loads(text)["features"] if f["geometry"]["type"] == "LineString"]
    assert [line["properties"]["vertex"] for line in lines] == [FORMULA, MARKUP, "Mill"]
    assert lines[1]["geometry"]["coordinates"] == [[8.1, 50], [8.2, 50.1]]
    assert lines[1]["properties"]["material"] == "=1+1"


def test_geojson_is_refused_before_the_solve_without_coordinates(solve, cli):
    Path("pipes.vertices.csv").unlink()
    code, output, errors = cli("solve", "pipes.csv", *FLAGS, "-o", "plan.geojson")
    assert (code, output) == (2, "") and "GeoJSON needs the vertices' coordinates" in errors


def test_the_csv_keeps_its_columns_and_the_frame_adds_the_users_on_request(solve):
    solve("plan.csv")
    assert Path("plan.csv").read_text().startswith("vertex,parent,cost,entry_time,waiting_time\n")
    reading = {"root": "Depot", "cost_column": "km", "undirected": True, "precedences": "order.csv"}
    result = pcarb.solve(pcarb.read_instance("pipes.csv", **reading))
    assert result.to_frame().columns == ["vertex", "parent", "cost"]
    assert result.to_frame(own_columns=True)["id"].to_list() == [None, "008", "009", "010"]


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_a_colleague_checks_it_without_a_flag(solve, cli, name):
    solve(name, "--force", FORMULA, MARKUP)
    Path("post").mkdir()
    for file in ("pipes.csv", name):
        shutil.copy(file, "post")
    Path("order.csv").rename("kept.csv")
    code, output, errors = cli("check", "post/pipes.csv", f"post/{name}")
    assert code == 0 and "those saved in" in errors
    assert (
        "costs 10" in output
        and "not the bound" in output
        and "optimal, with the bound 10" in output
    )
    Path("post/order.csv").write_text(f"before,after\n{MARKUP},{FORMULA}\n")
    code, _, errors = cli("check", "post/pipes.csv", f"post/{name}")
    assert code == 1 and "must precede" in errors


@pytest.mark.parametrize(
    ("change", "code", "cause"),
    [
        ({"bound": 11}, 1, "its bound 11 is above its own cost"),
        ({"what_if": {"force": [], "forbid": [["Mill", "Depot"]]}}, 1, "the forbidden link"),
        ({"what_if": {"force": 3, "forbid": []}}, 2, "'what_if' must list pairs"),
        ({"reading": {"colour": "red"}}, 2, "'reading' cannot have 'red' as 'colour'"),
        ({"added_precedences": [[1]]}, 2, "must list pairs of names"),
    ],
)
def test_a_saved_solution_that_was_edited_is_caught(solve, cli, change, code, cause):
    solve("plan.json")
    Path("plan.json").write_text(json.dumps(json.loads(Path("plan.json").read_text()) | change))
    found, _, errors = cli("check", "pipes.csv", "plan.json")
    assert found == code and cause in errors


@pytest.mark.parametrize("name", ["town.xlsx", "town.csv", "town.json"])
def test_a_generated_town_comes_back_with_its_coordinates(cli, name):
    town = pcarb.plane_instance(30, seed=1)
    pcarb.write_instance(town, name)
    again = pcarb.read_instance(name)
    assert content(again) == content(town)
    assert np.array_equal(again.coordinates, town.coordinates[list(map(int, again.names))])


@pytest.mark.parametrize(
    "places",
    [
        {"r": {"x": 1, "y": 2}, "a": {"x": 3, "y": 4}},
        {"r": {"Longitude": "1", "Latitude": "2"}, "a": {"Longitude": "3", "Latitude": "4"}},
        {"r": {"pos": (1, 2)}, "a": {"pos": np.array([3.0, 4.0])}},
    ],
)
def test_the_nodes_of_a_graph_give_coordinates(tmp_path, places):
    graph = nx.DiGraph([("r", "a", {"weight": 1})])
    nx.set_node_attributes(graph, places)
    assert pcarb.Instance.from_networkx(graph, "r").coordinates.tolist() == [[1, 2], [3, 4]]
    if "pos" not in places["r"]:
        nx.write_graphml(graph, tmp_path / "n.graphml")
        instance = pcarb.read_instance(tmp_path / "n.graphml", precedences=[("r", "a")])
        assert instance.coordinates.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,x,y\nDepot,1,east\n", "line 2: 'east' is not a number"),
        ("name,x,y\nNone of them,1,2\n", "no column has the names"),
        ("name,x,y\nDepot,1,2\nDepot,1,3\n", "line 3: the vertex 'Depot' has two places"),
        ("name,height\nDepot,1\n", "there is no 'x'"),
    ],
)
def test_bad_coordinates_stop_only_the_one_who_asked_for_them(solve, cli, text, cause):
    Path("pipes.vertices.csv").write_text(text)
    code, _, errors = cli("solve", "pipes.csv", *FLAGS)
    assert code == 0 and cause in errors
    code, _, errors = cli("solve", "pipes.csv", *FLAGS, "--vertices", "pipes.vertices.csv")
    assert code == 2 and cause in errors


def test_a_vertex_may_lack_coordinates(solve, cli):
    Path("pipes.vertices.csv").write_text(PLACES.replace("Mill,8,50.1", "Mill,,"))
    solve("plan.geojson")
    assert [f["geometry"] for f in json.loads(Path("plan.geojson").read_text())["features"]].count(
        None
    ) == 2
    code, _, errors = cli("draw", "pipes.csv", *FLAGS, "-o", "map.png")
    assert code == 0 and "1 of the vertices have no coordinates, such as 'Mill'" in errors


def test_a_study_takes_no_table_of_vertices_for_an_instance(study):
    pcarb.write_instance(pcarb.plane_instance(20), "nets/town.csv")
    assert {cell.source.name for cell in plan(instances=["nets"]).cells} == {"town"}
