"""A solution as JSON or CSV: a certificate that anyone can check against the instance."""

from dataclasses import dataclass
from pathlib import Path

from pcarb.formats.csv_files import format_tree, parse_tree
from pcarb.formats.file_names import delimiter_for, format_of
from pcarb.formats.json_document import Document, as_float, format_document, json_name, json_number
from pcarb.formats.text import PathLike, naming, read_text, write_text
from pcarb.problem.errors import CheckError, InputError, unknown
from pcarb.problem.instance import Instance
from pcarb.problem.names import Positions
from pcarb.problem.solution import PCMCA_WT, PROBLEMS, Solution

_KIND, _VERSION = "pcarb-solution", 1
_KEYS = (
    *("instance", "convention", "cost_seed", "problem"),
    *("objective", "vertices", "parent", "entry_time"),
)
_OTHER_ENDINGS = """
    xls xlsb ods feather arrow gml gexf dot gv net mtx geojson kml kmz shp gpkg gpx dxf png svg pdf
    jpg jpeg gif eps html htm xml yaml yml toml tex md doc docx lp mps npy npz mat pkl pickle h5 rds
    sqlite db zip bz2 xz zst 7z tar
"""
_OTHER_FORMATS = frozenset(_OTHER_ENDINGS.split())


@dataclass(frozen=True)
class SavedSolution:
    """`solution` lists its vertices in the order of `vertices`."""

    solution: Solution
    vertices: tuple[str | int, ...]
    convention: str
    cost_seed: int

    def matched_to(self, instance: Instance) -> Solution:
        """The solution by the instance's positions, which another format may order differently."""
        if list(self.vertices) == [json_name(name) for name in instance.names]:
            return self.solution
        saved, order = Positions(self.vertices), []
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


def require_solution_name(path: PathLike) -> None:
    """Refuse a name that promises another format than the one that it would get."""
    ending = Path(Path(path).name.lower().removesuffix(".gz")).suffix
    if ending[1:] in _OTHER_FORMATS or format_of(Path(path)) not in (None, "table", "json"):
        with naming(path):
            raise InputError(
                f"pcarb does not save a tree as {ending}; let the name end in .json, .csv or .tsv"
            )


def write_solution(instance: Instance, solution: Solution, path: PathLike) -> None:
    """Save a solution as a table if the name ends in .csv or .tsv, and else as JSON.

    A name that ends like another well-known format is refused.
    """
    require_solution_name(path)
    if format_of(Path(path)) == "table":
        with naming(path):
            text = format_tree(instance, solution, delimiter_for(Path(path)))
        write_text(path, text)
        return
    fields = {
        "instance": instance.name,
        "convention": instance.origin.convention,
        "cost_seed": instance.origin.cost_seed,
        "problem": solution.problem,
        "objective": json_number(solution.objective),
        "vertices": [json_name(name) for name in instance.names],
        "parent": list(solution.parent),
        "entry_time": solution.entry_time and [json_number(time) for time in solution.entry_time],
    }
    write_text(path, format_document(_KIND, _VERSION, fields))


def read_solution(instance: Instance, path: PathLike) -> Solution:
    """Read a saved solution, by the vertex positions of the instance. It is not checked."""
    return read_saved(path).matched_to(instance)


def read_saved(path: PathLike) -> SavedSolution:
    with naming(path):
        text = read_text(path)
        if format_of(Path(path)) == "table" and not text.lstrip().startswith("{"):
            return SavedSolution(*parse_tree(text), "as-written", 0)
        document = Document(text, _KIND, _VERSION, _KEYS)
        problem = document.get("problem", str)
        if problem not in PROBLEMS:
            raise document.fault("problem", unknown("problem", problem, PROBLEMS))
        vertices, parent = document.items("vertices", str, int), document.items("parent", int)
        times = None
        if problem == PCMCA_WT:
            times = tuple(map(as_float, document.items("entry_time", int, float)))
        for key, values in (("parent", parent), ("entry_time", times)):
            if values is not None and len(values) != len(vertices):
                raise document.fault(key, f"{len(values)} of {key!r} for {len(vertices)} vertices")
        return SavedSolution(
            Solution(tuple(parent), as_float(document.get("objective", int, float)), times),
            tuple(vertices),
            document.get("convention", str, type(None)) or "as-written",
            document.get("cost_seed", int, type(None)) or 0,
        )
