"""GeoJSON, GeoPackage and Shapefile."""

import json
import struct
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import REPOSITORY, content, plan
from pyogrio import raw

import pcarb
from pcarb import InputError, read_instance

VILLAGE = REPOSITORY / "instances/village"
# Of a thousandth of a degree on the equator, in metres.
STEP = 111.3195
CORNER = [[[500, 500], [530, 500]], [[530, 540], [530, 500]]]

pytestmark = pytest.mark.filterwarnings("ignore::pcarb.InputWarning")


def feature(coordinates, **properties):
    kind = ["Point", "LineString", "MultiLineString"][str(coordinates).split(",")[0].count("[") - 1]
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


@pytest.fixture
def read(cli):
    def read(*features, system=None, name="n.geojson", root=None, **options):
        features = [own if isinstance(own, dict) else feature(own) for own in features]
        document = {"type": "FeatureCollection", "features": features}
        document |= {"crs": {"type": "name", "properties": {"name": system}}} if system else {}
        Path(name).write_text(json.dumps(document))
        start = root or "{},{}".format(*np.ravel(features[0]["geometry"]["coordinates"][0]))
        return read_instance(name, root=start, **options)

    return read


def doubts(instance):
    return instance.read_report.facts()["doubts"]


def test_ends_that_meet_are_joined_and_lines_go_both_ways_at_their_length(read):
    for name in ("n.geojson", "n.json", "n.geojson.txt"):
        instance = read(
            [[500, 500, 9], [500, 530, 9], [540, 530, 1]], [[540, 530], [540, 535]], name=name
        )
        assert instance.names == ("500,500", "540,530", "540,535")
        assert (instance.costs.tolist(), doubts(instance)) == ([70, 70, 5, 5], "")


@pytest.mark.parametrize(
    ("line", "told", "length", "doubt"),
    [
        ([[10, 0], [10.001, 0]], {}, STEP, None),
        ([[10, 60], [10.001, 60]], {}, 55.8, None),
        ([[179.9995, 0], [-179.9995, 0]], {}, STEP, None),
        ([[170, 0], [-170, 0]], {}, 20_000 * STEP, "taken as degrees"),
        ([[10, 0], [11, 0]], {}, 1000 * STEP, "taken as degrees, but could be planar"),
        ([[5, 5], [35, 45]], {}, 50, "taken as planar, but could be degrees"),
        ([[0, 0], [0.6, 0.8]], {}, 1, "taken as planar"),
        ([[5, 0], [35, 0]], {"crs": "degrees"}, 30_000 * STEP, None),
        ([[10, 0], [10.001, 0]], {"crs": "planar"}, 0.001, None),
        ([[10, 0], [10.5, 0]], {"system": "urn:ogc:def:crs:EPSG::25832"}, 0.5, None),
        ([[5e5, 5e6], [5e5, 5e6 + 100]], {"system": "EPSG:25832"}, 100, None),
        ([[0, 8399738], [1000, 8399738]], {"system": "EPSG:3857"}, 501.26, None),
        ([[1e6, 2e5], [1e6 + 1000, 2e5]], {"crs": "EPSG:2263"}, 304.8, None),
        ([[500, 5], [530, 45]], {"system": "EPSG:4326"}, 50, "its coordinates are too large"),
    ],
)
def test_the_length_is_the_true_one(read, line, told, length, doubt):
    instance = read(line, **told)
    assert instance.costs[0] == pytest.approx(length, rel=1e-4)
    assert doubt in doubts(instance) if doubt else not doubts(instance)


def test_a_line_that_is_cut_at_the_antimeridian_is_one_link_and_is_cut_again(read):
    parts = [[[179.999, 0], [180, 0]], [[-180, 0], [-179.999, 0]]]
    result = pcarb.solve(read(parts, [[-179.999, 0], [-179.998, 0]]))
    assert (result.instance.size, result.objective) == (3, pytest.approx(3 * STEP))
    result.save("plan.geojson")
    drawn = json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]
    assert drawn == {"type": "MultiLineString", "coordinates": parts}
    assert np.ptp(result.draw().axes[0].get_xlim()) < 1


def test_parts_in_any_order_are_one_line_unless_another_ends_between_them(read):
    parts = [[[510, 0], [520, 0]], [[500, 0], [510, 0]], [[540, 0], [520, 0]]]
    assert read(parts, root="500,0").costs.tolist() == [40, 40]
    forked = read(
        feature(parts, price=8),
        feature([[520, 0], [520, 9]], price=1),
        cost_column="price",
        root="500,0",
    )
    assert sorted(forked.costs) == [1, 1, 4, 4, 4, 4]


@pytest.mark.parametrize(
    ("properties", "told", "costs", "doubt"),
    [
        ({"length": 30.2}, {}, [30.2, 30.2], None),
        ({"cost": 7}, {}, [7, 7], "the property 'cost' is taken as the cost"),
        ({"cost": 7}, {"ignore_columns": "cost"}, [30, 30], None),
        ({"Shape_Length": 0.1, "w": 2}, {}, [30, 30], "'w' could be too"),
        ({"build_cost": 9}, {}, [30, 30], "true length is taken as the cost, but 'build_cost'"),
        ({"build_cost": "9"}, {"cost_column": "build_cost"}, [9, 9], None),
        ({"oneway": "yes"}, {}, [30], None),
        ({"oneway": None}, {}, [30, 30], None),
        ({"status": "Abandoned"}, {}, [30, 30], "looks like a state"),
    ],
)
def test_properties_count_as_columns_do(read, properties, told, costs, doubt):
    instance = read(feature(CORNER[0], **properties), **told)
    assert instance.costs.tolist() == costs
    assert doubt in doubts(instance) if doubt else not doubts(instance)


def test_of_two_lines_between_the_same_ends_the_shorter_counts_both_ways(read):
    assert read([[500, 0], [500, 30], [540, 0]], [[540, 0], [500, 0]]).costs.tolist() == [40, 40]


def test_near_misses_are_reported_and_the_tolerance_that_is_named_joins_them(read):
    lines = [[10, 0], [10.001, 0]], [[10.001003, 0], [10.002, 0]]
    assert "0.334 m apart; --tolerance 0.35 would" in doubts(apart := read(*lines))
    assert (apart.size, read(*lines, tolerance=0.3).size) == (4, 4)
    assert ((joined := read(*lines, tolerance=0.35)).size, doubts(joined)) == (3, "")


def test_an_end_on_the_middle_of_a_line_is_reported(read):
    assert "such as '550,0'; split those lines" in doubts(
        read([[500, 0], [600, 0]], [[550, 0], [550, 80]])
    )


def test_properties_name_the_ends_if_the_geometry_bears_them_out(read):
    named = [
        feature(CORNER[0], from_node="a", to_node="b"),
        feature(CORNER[1], from_node="b", to_node="c"),
    ]
    instance = read(*named, root="a")
    assert (instance.names, doubts(instance)) == (("a", "b", "c"), "")
    assert instance.coordinates.tolist() == [[500, 500], [530, 500], [530, 540]]
    streets = [feature(CORNER[0], start="x", end="y"), feature(CORNER[1], start="p", end="q")]
    assert read(*streets).size == 3
    assert read(*streets, root="x", from_column="start", to_column="end").size == 4


def test_sites_name_the_ends_where_they_lie(read):
    points = [([500, 500], "Well", None), ([530, 540.4], "Clinic", 1), ([530, 500], "Inn", 2)]
    sites = [
        feature(point, fid=k, name=name, rank=rank) for k, (point, name, rank) in enumerate(points)
    ]
    told = {"root": "Well", "priority_column": "rank"}
    assert "'Clinic', 0.4 away; --tolerance 0.42" in doubts(missed := read(*CORNER, *sites, **told))
    assert pcarb.solve(missed).status == "infeasible"
    joined = read(*CORNER, *sites, tolerance=0.5, **told)
    assert (joined.names, content(joined)[2]) == (("Well", "Inn", "Clinic"), {("Clinic", "Inn")})
    Path("ranks.csv").write_text("name,rank\nInn,1\nClinic,2\n")
    ranked = read(*CORNER, *sites, tolerance=0.5, vertices="ranks.csv", **told)
    assert content(ranked)[2] == {("Inn", "Clinic")}


def test_sites_in_degrees_are_found_on_lines_in_a_projection(read):
    Path("n.vertices.csv").write_text("site,lon,lat\nWell,9,0\n")
    instance = read([[5e5, 0], [5e5, 70]], system="EPSG:32632", root="Well", tolerance=0.01)
    pcarb.solve(instance).save("plan.geojson")
    assert json.loads(Path("plan.geojson").read_text())["crs"]["properties"]["name"] == "EPSG:32632"


@pytest.mark.parametrize(
    ("features", "told", "cause"),
    [
        ([feature([1, 2])], {}, "the map has no lines"),
        ([feature([[1, 2]])], {}, "feature 1: a line needs two points"),
        ([CORNER[0], feature([[1, "2"], [3, 4]])], {}, "feature 2: its geometry"),
        ([feature([[1, 2], [3, float("nan")]])], {}, "not a finite number"),
        (CORNER, {"crs": "EPSG:1"}, "'EPSG:1' is unknown"),
        (CORNER, {"crs": "degrees"}, "the coordinates are too large"),
        (CORNER, {"tolerance": -1}, "a distance of 0 or more"),
        (CORNER, {"cost_column": "price"}, "no column 'price'"),
        (CORNER, {"from_column": "a"}, "no property 'a'"),
    ],
)
def test_a_bad_map_is_refused_by_its_cause(read, features, told, cause):
    with pytest.raises(InputError, match=cause):
        read(*features, root="500,500", **told)


def write_layer(name, layer, shapes, /, **columns):
    def wkb(shape):
        head = (1,) if np.ndim(shape) == 1 else (2, len(shape))
        return struct.pack(f"<b{len(head)}I{np.size(shape)}d", 1, *head, *np.ravel(shape))

    kind = "Point" if np.ndim(shapes[0]) == 1 else "LineString"
    geometry, cells = np.array(list(map(wkb, shapes)), object), list(columns.values())
    raw.write(
        name, geometry, cells, list(columns), layer=layer, geometry_type=kind, crs="EPSG:25832"
    )


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
def test_a_geopackage_or_shapefile_is_read_like_geojson(cli, monkeypatch, ending):
    lines, name = np.add(CORNER, (500_000.1, 5e6)), f"n.{ending}"
    write_layer(name, "pipes", lines, dn=np.array([100, 150]))
    sites = name if ending == "gpkg" else "sites.shp"
    write_layer(sites, "sites", lines[:, 0], name=np.array(["Well", "Łódź"], object))
    told = {"root": "Well", "vertices": None if ending == "gpkg" else sites}
    result = pcarb.solve(instance := read_instance(name, **told))
    assert (result.objective, instance.names[2], doubts(instance)) == (70, "Łódź", "")
    assert result.to_frame(own_columns=True)["dn"].to_list() == [None, 100, 150]
    write_layer(name, "cables", lines, dn=np.array([1, 2]))
    if ending == "gpkg":
        assert "'pipes', 'cables'; --layer names one" in cli("info", name)[2]
    assert (
        read_instance(name, layer="cables" if ending == "gpkg" else None, **told).origin.checksum
        != instance.origin.checksum
    )
    Path(name).write_bytes(Path(name).read_bytes()[:60])
    assert "damaged" in cli("info", name)[2]
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert "pcarb[gis]" in cli("info", name)[2]


def test_one_command_goes_from_pipes_and_sites_to_a_map_and_a_workbook(cli):
    flags = [
        "--priority-column",
        "priority",
        "--serve-column",
        "serve",
        "-o",
        "map.png",
        "-o",
        "plan.xlsx",
    ]
    sources = "--root", "North Well", "--root", "South Well"
    pipes, sites = VILLAGE / "pipes.geojson", VILLAGE / "sites.csv"
    code, output, errors = cli("solve", pipes, "--vertices", sites, *sources, *flags)
    assert (code, errors) == (0, "") and "optimal" in output
    assert Path("map.png").read_bytes().startswith(b"\x89PNG")
    source = {row[0]: row[3] for row in openpyxl.load_workbook("plan.xlsx")["tree"].values}
    assert [source[site] for site in ("Clinic", "Inn", "Allotments")] == [
        "North Well",
        "South Well",
        None,
    ]
    assert cli("check", pipes, "plan.xlsx")[0] == 0


def test_a_study_takes_a_map_by_name_but_not_from_among_other_networks(study):
    told = {"vertices": str(VILLAGE / "sites.csv"), "root": "North Well", "models": "ascent"}
    cell, *_ = plan(instances=[str(VILLAGE / "*.geojson")], **told).cells
    assert cell.job.read().origin.checksum == cell.job.checksum
    pcarb.write_instance(town := pcarb.plane_instance(20), "nets/town.csv")
    pcarb.solve(town).save("nets/plan.geojson")
    assert {cell.source.name for cell in plan(instances=["nets"]).cells} == {"town"}
