"""Every subcommand's arguments."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path

from pcarb.formats.file_names import CONVENTIONS
from pcarb.problem.solution import PROBLEMS, RELAXATIONS
from pcarb.version import __version__

AddParser = Callable[..., ArgumentParser]


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="pcarb", description="Precedence-constrained arborescences.")
    parser.add_argument("--version", action="version", version=f"pcarb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    command = _described(commands.add_parser)
    _add_instance_commands(command)
    _add_generate(
        command("generate", "write a random instance, a network in the plane, or a reduction")
    )
    _add_study_commands(command)
    return parser


def _described(add_parser: AddParser) -> AddParser:
    # Abbreviated flags would stop working when a later release adds a flag.
    return lambda name, text: add_parser(name, help=text, description=text, allow_abbrev=False)


def _add_instance_commands(command: AddParser) -> None:
    solve = command("solve", "solve an instance")
    _add_reading(solve)
    _add_one_solve(solve)
    solve.add_argument("--scip-statistics", type=Path, metavar="FILE", help="save SCIP's own")
    solve.add_argument(
        "--certificate",
        type=Path,
        metavar="FILE",
        help="write a proof of the bound; gzipped if it ends in .gz",
    )
    solve.add_argument("--json", action="store_true", help="print the record as one JSON object")
    solve.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="save the tree as .json, .csv, .xlsx or .geojson, or draw it as .png, .svg or .pdf; "
        "can be repeated. The level lp saves its point, as does root to a name such as point.csv",
    )

    export = command("export", "write a formulation for another solver")
    _add_reading(export)
    export.add_argument("--model", required=True, metavar="NAME", help="a model written for SCIP")
    export.add_argument(
        "--relaxation",
        choices=("lp", "ip"),
        default="ip",
        help="lp drops the binaries; default: ip",
    )
    _add_limits(export.add_argument)
    export.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".lp or .mps"
    )

    check = command("check", "verify a saved solution or a certificate, without a solver")
    _add_reading(check)
    check.add_argument("solution", type=Path, nargs="?", metavar="SOLUTION")
    check.add_argument("--certificate", type=Path, metavar="FILE", help="a proof of a bound")

    draw = command("draw", "draw a saved solution, or solve and draw")
    _add_reading(draw)
    draw.add_argument("solution", type=Path, nargs="?", metavar="SOLUTION")
    _add_one_solve(draw)
    draw.add_argument(
        "--view",
        choices=("map", "paths", "tree", "timeline", "point"),
        help="default: what suits it",
    )
    draw.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".png, .svg or .pdf"
    )

    explain = command("explain", "say what the precedences cost, or which of them conflict")
    _add_reading(explain)
    _add_solving(explain, time_limit=60)

    _add_reading(command("info", "describe an instance"))

    convert = command("convert", "write an instance in another format")
    _add_reading(convert)
    convert.add_argument("output", type=Path, metavar="OUTPUT", help=".sop, .json, .csv or .xlsx")
    convert.add_argument(
        "--drop-names", action="store_true", help="number the vertices, root first"
    )
    _add_force(convert)


def _add_reading(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a table, a workbook, GeoJSON, ..., or a public name",
    )
    add = parser.add_argument_group("reading the instance").add_argument
    add("--precedences", type=Path, metavar="FILE", help="default: the table beside the file")
    add("--vertices", type=Path, metavar="FILE", help="the table of sites; default: as above")
    add(
        "--root",
        action="append",
        metavar="NAME",
        help="can be repeated; default: the file's, or the vertex that no arc enters",
    )
    add("--priority-column", metavar="NAME", help="of the sites: a lower number precedes a higher")
    add("--serve-column", metavar="NAME", help="of the sites: yes for those that a tree must have")
    add("--vertex-column", metavar="NAME", help="of the sites: their names; default: what matches")
    add("--reachable-only", action="store_true", help="leave out, and list, what no path reaches")
    add("--undirected", action="store_true", help="every arc goes both ways")
    add("--cost-column", metavar="NAME", help="default: the one called cost, weight, length, ...")
    add("--from-column", metavar="NAME", help="default: the one called from, source, ...")
    add("--to-column", metavar="NAME", help="default: the one called to, target, ...")
    add("--ignore-column", action="append", metavar="NAME", help="read the table without it")
    add("--where", action="append", metavar="COLUMN=VALUE", help="read only these rows")
    add("--tolerance", type=float, metavar="DISTANCE", help="map: join ends this near; default: 0")
    add("--crs", metavar="SYSTEM", help="map: degrees, planar, or a code such as EPSG:25832")
    add("--layer", metavar="NAME", help="GeoPackage: the one with the lines")
    add("--convention", choices=CONVENTIONS, help="SOP: default: as-written")
    add("--cost-seed", type=int, metavar="N", help="SOP: seed of benchmark's root costs; default 0")


def _add_solving(parser: ArgumentParser, time_limit: int | None = None) -> Callable[..., object]:
    add = parser.add_argument_group("solving").add_argument
    add("--problem", choices=PROBLEMS, help="default: the model's problem, or else pcmca")
    add("--model", metavar="NAME", help="see 'pcarb models'; default: our best for the problem")
    _add_limits(add, time_limit)
    add("--threads", default=1, metavar="N", help="cores to use, or all; default: 1")
    add("--seed", type=int, metavar="N", help="the solver's seed; default: 0")
    add("--start", type=Path, metavar="SOLUTION", help="a saved tree to start from")
    for flag, text in (("--force", "in"), ("--forbid", "out of")):
        text = f"keep this link {text} the tree; can be repeated"
        add(flag, action="append", nargs=2, default=[], metavar=("A", "B"), help=text)
    return add


def _add_one_solve(parser: ArgumentParser) -> None:
    add = _add_solving(parser)
    add("--gap", type=float, metavar="SHARE", help="stop at this gap, such as 0.01; default: 0")
    add("--relaxation", choices=RELAXATIONS, default="ip", help="default: ip")
    _add_model_settings(add)
    add("--plain-scip", action="store_true", help="run a formulation without pcarb's help")
    add("--verbose", action="store_true", help="show the solver's log on standard error")


def _add_model_settings(add: Callable[..., object]) -> None:
    add("--option", action="append", metavar="KEY=VALUE", help="one of the model's options")
    add("--scip-parameter", action="append", metavar="NAME=VALUE", help="can be repeated too")


def _add_limits(add: Callable[..., object], seconds: int | None = None) -> None:
    usual = f"default: {seconds or 'none'}"
    add("--time-limit", type=float, default=seconds, metavar="SECONDS", help=usual)
    add("--memory-limit", type=float, metavar="MB", help="default: none")


def _add_force(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="overwrite existing files")


def _add_generate(generate: ArgumentParser) -> None:
    kind = _described(generate.add_subparsers(dest="kind", required=True).add_parser)
    random = kind("random", "a random instance that has a tree")
    random.add_argument("--size", type=int, default=20, help="vertices; default: 20")
    random.add_argument("--arc-density", type=float, default=1.0, help="default: 1")
    random.add_argument("--precedence-density", type=float, default=0.1, help="default: 0.1")
    random.add_argument(
        "--arcs-per-vertex", type=float, metavar="N", help="in place of --arc-density"
    )
    random.add_argument(
        "--precedences", type=int, metavar="N", help="in place of --precedence-density"
    )
    random.add_argument(
        "--cost-range", type=float, nargs=2, default=(1, 100), metavar=("LOW", "HIGH")
    )
    random.add_argument("--fractional", action="store_true", help="costs need not be whole")
    random.add_argument("--open", action="store_true", help="precedences need not be transitive")

    planes = [
        kind("town", "clustered points in the plane, with links between neighbours"),
        kind("grid", "streets that cross at right angles"),
    ]
    for plane in planes:
        plane.add_argument("--size", type=int, default=1000, help="vertices; default: 1000")
        plane.add_argument(
            "--pattern",
            choices=("pairs", "classes", "chain"),
            default="pairs",
            help="of R; default: pairs",
        )
        plane.add_argument("--precedences", type=int, metavar="N", help="default: size / 50")

    feeder = kind("feeder", "a tree with a few loops, and some houses before all the others")
    feeder.add_argument("--junctions", type=int, default=1000, help="default: 1000")
    feeder.add_argument("--loops", type=int, default=3, help="default: 3")
    feeder.add_argument("--first", type=int, default=4, help="houses that come first; default: 4")

    sat = kind("sat", "PCMCA from a 3-SAT formula")
    sat.add_argument("file", type=Path, nargs="?", help="DIMACS CNF; default: a random formula")
    sat.add_argument("--variables", type=int, default=5, help="default: 5")
    sat.add_argument("--clauses", type=int, default=15, help="default: 15")

    steiner = kind("steiner", "PCMCA-WT from a rectilinear Steiner arborescence problem")
    steiner.add_argument("file", type=Path, nargs="?", help="x and y by line; default: random")
    steiner.add_argument("--points", type=int, default=5, help="default: 5")
    steiner.add_argument("--span", type=int, default=100, help="largest coordinate; default: 100")

    for parser in (random, *planes, feeder, sat, steiner):
        parser.add_argument("--seed", type=int, default=0, help="default: 0")
        _add_force(parser)
        goal = parser.add_mutually_exclusive_group(required=True)
        goal.add_argument("-o", "--output", type=Path, metavar="FILE", help="where to write it")
        if parser in (sat, steiner):
            goal.add_argument(
                "--decode", type=Path, metavar="SOLUTION", help="print what its solution stands for"
            )


def _add_study_commands(command: AddParser) -> None:
    command("models", "list the models, the study's own included")

    command("compile", "compile all kernels now, so that no first solve has to")

    verify = command("verify", "test models against enumeration on small instances")
    verify.add_argument("models", nargs="+", metavar="MODEL")
    verify.add_argument("--relaxation", choices=RELAXATIONS, help="default: each that it has")
    verify.add_argument(
        "--glued", action="store_true", help="10 to 70 vertices, glued from enumerated blocks"
    )
    verify.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="that a run may reach; --glued: 1"
    )
    _add_model_settings(verify.add_argument)
    verify.add_argument("--threads", default=1, metavar="N", help="of each run; default: 1")
    verify.add_argument("--count", type=int, default=300, help="instances; default: 300")
    verify.add_argument("--seed", type=int, default=0, help="of the first instance; default: 0")
    verify.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: MODEL-counterexample.json"
    )

    init = command("init", "start a study that uses the installed workflow")
    init.add_argument("folder", type=Path, metavar="DIR")

    archive = command("archive", "pack the study in this folder, for others to rebuild or rerun")
    archive.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=".zip")
    archive.add_argument(
        "--without-hosts", action="store_true", help="leave the machines' names out"
    )

    compare = command("compare", "set a rerun against an archive: optima, bounds and times")
    compare.add_argument("archive", type=Path, metavar="ARCHIVE")
    compare.add_argument(
        "study", type=Path, nargs="?", default=Path(), metavar="STUDY", help="default: this folder"
    )

    best = command("best", "list each instance's best bound and tree, and which are new")
    best.add_argument("results", type=Path, nargs="+", metavar="RESULTS", help="folders or records")
    best.add_argument("--trees", type=Path, metavar="DIR", help="write the trees there")
    best.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the table as CSV")

    report = command("report", "make tables and figures from records, without solving")
    report.add_argument(
        "records", type=Path, nargs="+", metavar="RECORDS", help="a records.parquet, or several"
    )
    report.add_argument("--group-by", nargs="+", metavar="VALUE", help="default: as it was run")
    report.add_argument("--results", type=Path, metavar="DIR", help="default: results/EXPERIMENT")
    report.add_argument("--figures", type=Path, metavar="DIR", help="default: figures/EXPERIMENT")
    report.add_argument(
        "--baseline",
        nargs="+",
        metavar="MODEL",
        help="one for each problem; default: as it was run",
    )
    report.add_argument(
        "--columns", nargs="+", metavar="NAME", help="of the tables by instance; default: as run"
    )
