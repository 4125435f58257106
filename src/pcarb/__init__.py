"""Precedence-constrained arborescences. What `__all__` lists is public; see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pcarb.problem.frames import read_frames_with
from pcarb.version import __version__

if TYPE_CHECKING:
    from pcarb.api.explaining.explain import explain
    from pcarb.api.explaining.explanation import Explanation, Price
    from pcarb.api.export import export
    from pcarb.api.progress import Progress
    from pcarb.api.result import Result
    from pcarb.api.solve import solve
    from pcarb.bundled_files import workflow_path
    from pcarb.certificates.checking import ProvedBound, check_certificate
    from pcarb.drawing.figure import draw
    from pcarb.formats.reading.instance_file import read_instance
    from pcarb.formats.reading.reduction_inputs import read_cnf, read_points
    from pcarb.formats.solutions.solution_file import read_solution, write_solution
    from pcarb.formats.writing.instance_file import write_instance
    from pcarb.generators.feeder import feeder_instance
    from pcarb.generators.plane import plane_instance
    from pcarb.generators.random import random_instance
    from pcarb.generators.sat import SatReduction, random_formula
    from pcarb.generators.steiner import SteinerReduction, random_points
    from pcarb.problem.checker import check
    from pcarb.problem.errors import CheckError, InputError, InputWarning, SolverError
    from pcarb.problem.instance import Instance
    from pcarb.problem.read_report import Account, ReadReport
    from pcarb.problem.solution import Solution
    from pcarb.records.loading import load_records
    from pcarb.records.record import Record
    from pcarb.reports.plots.notebook import plot
    from pcarb.runner.export import Export
    from pcarb.runner.settings import Heuristic

__all__ = [
    "Account",
    "CheckError",
    "Explanation",
    "Export",
    "Heuristic",
    "InputError",
    "InputWarning",
    "Instance",
    "Price",
    "Progress",
    "ProvedBound",
    "ReadReport",
    "Record",
    "Result",
    "SatReduction",
    "Solution",
    "SolverError",
    "SteinerReduction",
    "__version__",
    "check",
    "check_certificate",
    "draw",
    "explain",
    "export",
    "feeder_instance",
    "load_records",
    "plane_instance",
    "plot",
    "random_formula",
    "random_instance",
    "random_points",
    "read_cnf",
    "read_instance",
    "read_points",
    "read_solution",
    "solve",
    "workflow_path",
    "write_instance",
    "write_solution",
]

# Each name is imported on first use, so that importing pcarb loads no solver and no plotting.
_HOMES = {
    "api.explaining.explain": ["explain"],
    "api.explaining.explanation": ["Explanation", "Price"],
    "api.export": ["export"],
    "api.progress": ["Progress"],
    "api.result": ["Result"],
    "api.solve": ["solve"],
    "bundled_files": ["workflow_path"],
    "certificates.checking": ["ProvedBound", "check_certificate"],
    "drawing.figure": ["draw"],
    "formats.reading.instance_file": ["read_instance"],
    "formats.writing.instance_file": ["write_instance"],
    "formats.reading.reduction_inputs": ["read_cnf", "read_points"],
    "formats.solutions.solution_file": ["read_solution", "write_solution"],
    "generators.feeder": ["feeder_instance"],
    "generators.plane": ["plane_instance"],
    "generators.random": ["random_instance"],
    "generators.sat": ["SatReduction", "random_formula"],
    "generators.steiner": ["SteinerReduction", "random_points"],
    "problem.read_report": ["Account", "ReadReport"],
    "problem.checker": ["check"],
    "problem.errors": ["CheckError", "InputError", "InputWarning", "SolverError"],
    "problem.instance": ["Instance"],
    "problem.solution": ["Solution"],
    "records.loading": ["load_records"],
    "records.record": ["Record"],
    "reports.plots.notebook": ["plot"],
    "runner.export": ["Export"],
    "runner.settings": ["Heuristic"],
}

read_frames_with(lambda: import_module("pcarb.formats.reading.data_frames"))

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"pcarb.{home}"), name)
        raise AttributeError(f"module 'pcarb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
