"""A solution as a file: a certificate that anyone can check against the instance."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import delimiter_for, format_of
from pcarb.formats.json_document import (
    JsonDocument,
    as_float,
    format_document,
    is_precedence,
    json_name,
    json_number,
    json_precedences,
)
from pcarb.formats.solutions.geojson import format_geojson, require_coordinates
from pcarb.formats.solutions.plan import Plan, SolveClaims
from pcarb.formats.solutions.tree_table import TREE_ROLES, format_tree, parse_tree
from pcarb.formats.solutions.workbook import format_plan_workbook, parse_plan_workbook
from pcarb.formats.tables.loading.delimited import parse_delimited
from pcarb.formats.text import PathLike, decode, errors_naming, read_bytes, write_text
from pcarb.formats.writing.instance_tables import csv_names
from pcarb.problem.errors import CheckError, InputError, unknown
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex
from pcarb.problem.solution import PCMCA_WT, PROBLEMS, Solution

_KIND, _VERSION = "pcarb-solution", 3
_KEYS = (
    *("instance", "convention", "cost_seed", "problem"),
    *("objective", "vertices", "parent", "entry_time"),
    *("status", "bound", "reading", "added_precedences", "what_if"),
)
_NONE = type(None)
_FIRST_READING: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("root", "cost_column", "from_column", "to_column"), (str,)),
    **dict.fromkeys(("precedences", "vertices"), (str,)),
    **{"undirected": (bool,), "ignore_columns": (list,), "where": (dict,)},
}
_READING = _FIRST_READING | {
    **dict.fromkeys(("vertex_column", "priority_column", "serve_column", "crs", "layer"), (str,)),
    **{"root": (str, list), "reachable_only": (bool,), "tolerance": (int, float)},
}
_OTHER_ENDINGS = """
    xls xlsb ods feather arrow gml gexf dot gv net mtx kml kmz shp gpkg gpx dxf png svg pdf
    jpg jpeg gif eps html htm xml yaml yml toml tex md doc docx lp mps npy npz mat pkl pickle h5 rds
    sqlite db zip bz2 xz zst 7z tar
"""
_OTHER_FORMATS = frozenset(_OTHER_ENDINGS.split())


@dataclass(frozen=True)
class SavedSolution:
    """The content of a solution file.

    `solution` lists its vertices in the order of `vertices`, or else of the instance.
    """

    solution: Solution
    vertices: tuple[str | int, ...] | None
    convention: str = "as-written"
    cost_seed: int = 0
    claims: SolveClaims = field(default_factory=SolveClaims)
    # The other arguments of `read_instance`, and the precedences that were not in the file.
    reading: Mapping[str, Any] = field(default_factory=dict)
    added_precedences: tuple[tuple[Any, Any], ...] = ()

    def matched_to(self, instance: Instance) -> Solution:
        """The solution by the instance's positions, which another format may order differently."""
        if self.vertices is None or list(self.vertices) == [
            json_name(name) for name in instance.names
        ]:
            return self.solution
        saved, order = VertexIndex(self.vertices), []
        for name in instance.names:
            if (position := saved.get(name)) is None:
                raise CheckError(f"the solution has no vertex {name!r}")
            order.append(position)
        if not len(set(order)) == len(self.vertices) == instance.size:
            raise CheckError(f"the solution has {len(self.vertices)} vertices, not {instance.size}")
        renumbered = {-1: -1} | {old: new for new, old in enumerate(order)}
        parent = tuple(renumbered.get(self.solution.parent[old], instance.size) for old in order)
        times = self.solution.entry_time and tuple(self.solution.entry_time[old] for old in order)
        return Solution(parent, self.solution.objective, times)


def solution_format(instance: Instance, path: PathLike) -> str:
    """Refuses a name that promises a format which this instance's trees cannot get."""
    ending = Path(Path(path).name.lower().removesuffix(".gz")).suffix[1:]
    with errors_naming(path):
        if ending == "geojson":
            require_coordinates(instance, "GeoJSON")
        elif ending in ("csv", "tsv"):
            csv_names(instance)
        elif ending != "xlsx":
            if ending in _OTHER_FORMATS or format_of(Path(path)) not in (None, "json"):
                raise InputError(
                    f"pcarb does not save a tree as .{ending}; "
                    "let the name end in .json, .csv, .tsv, .xlsx or .geojson"
                )
            return "json"
    return ending


def write_solution(instance: Instance, solution: Solution, path: PathLike) -> None:
    """Save a solution as .csv, .tsv, .xlsx or .geojson if the name ends so, and else as JSON.

    A name that ends like another well-known format is refused.
    """
    write_plan(Plan(instance, solution), path)


def write_plan(plan: Plan, path: PathLike) -> None:
    instance, solution, added = plan.instance, plan.solution, plan.instance.origin.added
    # What version 2 can hold, earlier releases can read.
    is_new = not (instance.is_spanning and plan.reading().keys() <= _FIRST_READING.keys())
    version = _VERSION if is_new or (added and added.has_large_classes) else 2
    match solution_format(instance, path):
        case "geojson":
            write_text(path, format_geojson(plan))
        case "xlsx":
            marks = {"format": _KIND, "version": version}
            with errors_naming(path):
                data = format_plan_workbook(plan, marks | _about(plan))
            write_text(path, data)
        case "json":
            times = solution.entry_time
            tree = {
                "objective": json_number(solution.objective),
                "vertices": [json_name(name) for name in instance.names],
                "parent": list(solution.parent),
                "entry_time": times and [json_number(time) for time in times],
            }
            write_text(path, format_document(_KIND, version, _about(plan) | tree))
        case _:
            write_text(path, format_tree(instance, solution, delimiter_for(Path(path))))


def write_by_position(fields: dict[str, Any], path: Path) -> None:
    """From a record, which has no names. Its vertices are those of the instance as it is read."""
    write_text(path, format_document(_KIND, 2, fields | {"vertices": None}))


def _about(plan: Plan) -> dict[str, Any]:
    origin, names, claims = plan.instance.origin, plan.instance.names, plan.claims
    return {
        "instance": plan.instance.name,
        "convention": origin.convention,
        "cost_seed": origin.cost_seed,
        "reading": plan.reading(),
        "added_precedences": json_precedences(origin.added, names) if origin.added else [],
        "what_if": json.loads(claims.what_if or "null"),
        "problem": plan.solution.problem,
        "status": claims.status,
        "bound": None if claims.bound is None else json_number(claims.bound),
    }


def read_solution(instance: Instance, path: PathLike) -> Solution:
    """Read a saved solution, by the vertex positions of the instance. It is not checked."""
    return read_saved(path).matched_to(instance)


def read_saved(path: PathLike) -> SavedSolution:
    with errors_naming(path):
        data = read_bytes(path)
        if data.startswith(b"PK\x03\x04"):
            solution, vertices, text = parse_plan_workbook(data)
            about = _read_about(JsonDocument(text, _KIND, _VERSION, _KEYS)) if text else {}
            return SavedSolution(solution, vertices, **about)
        text = decode(data)
        if format_of(Path(path)) == "table" and not text.lstrip().startswith("{"):
            return SavedSolution(*parse_tree(parse_delimited(text, TREE_ROLES)))
        if text.startswith('{"type": "FeatureCollection"'):
            raise InputError(
                "pcarb does not read a tree from GeoJSON; save the tree as .json or .xlsx too"
            )
        document = JsonDocument(text, _KIND, _VERSION, _KEYS)
        return SavedSolution(*_read_tree(document), **_read_about(document))


def _read_tree(document: JsonDocument) -> tuple[Solution, tuple[str | int, ...] | None]:
    problem = document.get("problem", str)
    if problem not in PROBLEMS:
        raise document.fault("problem", unknown("problem", problem, PROBLEMS))
    is_named = document.data.get("vertices", ()) is not None or document.data["version"] < 2
    vertices = document.items("vertices", str, int) if is_named else None
    parent = document.items("parent", int)
    times = None
    if problem == PCMCA_WT:
        times = tuple(map(as_float, document.items("entry_time", int, float)))
    for key, values in (("parent", parent), ("entry_time", times)):
        if values is not None and vertices is not None and len(values) != len(vertices):
            raise document.fault(key, f"{len(values)} of {key!r} for {len(vertices)} vertices")
    objective = as_float(document.get("objective", int, float))
    return Solution(tuple(parent), objective, times), None if vertices is None else tuple(vertices)


def _read_about(document: JsonDocument) -> dict[str, Any]:
    """Version 1 has only the convention and its seed."""
    reading = document.get("reading", dict, _NONE) or {}
    for key, value in reading.items():
        items = value if type(value) is list else ()
        if type(value) not in _READING.get(key, ()) or not all(type(own) is str for own in items):
            raise document.fault("reading", f"'reading' cannot have {value!r} as {key!r}")
    what_if = document.get("what_if", dict, _NONE)
    if what_if and set(what_if) != {"force", "forbid"}:
        raise document.fault("what_if", "'what_if' must have the keys 'force' and 'forbid'")
    for links in (what_if or {}).values():
        _pairs(document, "what_if", links)
    bound = document.get("bound", int, float, _NONE)
    claims = SolveClaims(
        document.get("status", str, _NONE),
        None if bound is None else as_float(bound),
        json.dumps(what_if) if what_if else None,
    )
    added = document.get("added_precedences", list, _NONE) or []
    return {
        "convention": document.get("convention", str, _NONE) or "as-written",
        "cost_seed": document.get("cost_seed", int, _NONE) or 0,
        "claims": claims,
        "reading": reading,
        "added_precedences": _pairs(document, "added_precedences", added),
    }


def _pairs(document: JsonDocument, key: str, pairs: Any) -> tuple[Any, ...]:
    def is_pair(pair: Any) -> bool:
        return is_precedence(pair) and (key != "what_if" or list not in map(type, pair))

    if type(pairs) is not list or not all(map(is_pair, pairs)):
        raise document.fault(key, f"{key!r} must list pairs of names")
    return tuple(map(tuple, pairs))
