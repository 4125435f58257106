"""pcarb draw."""

from argparse import Namespace

from pcarb.api.result import plan_of
from pcarb.cli.files import instance_from, keeping_if_unwritten, plan_from, require_writable
from pcarb.cli.solve import solve_as_asked
from pcarb.formats.solutions.geojson import require_coordinates
from pcarb.formats.solutions.plan import Plan
from pcarb.formats.text import errors_naming, replacing
from pcarb.problem.errors import InputError, SolverError

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 130
_MOST_DOTS = 12_000


def run(args: Namespace) -> None:
    kind = args.output.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{args.output}: the name must end in .png, .svg or .pdf")
    require_writable(args)
    if args.solution:
        _draw(plan_from(args), kind, args)
        print(f"wrote {args.output}")
        return
    instance = instance_from(args)
    if args.view == "map":
        require_coordinates(instance, "a map")
    try:
        result = solve_as_asked(instance, args)
    except SolverError as error:
        if error.solution:
            _draw(Plan(instance, error.solution), kind, args)
            print(f"failed, after finding the tree in {args.output}")
        raise
    if result.solution is None:
        raise InputError(f"there is no tree to draw: {result.record.message or result.status}")
    with keeping_if_unwritten(plan := plan_of(result)):
        _draw(plan, kind, args)
    print(f"{result.status}: {result.objective:.12g}\nwrote {args.output}")


def _draw(plan: Plan, kind: str, args: Namespace) -> None:
    from pcarb.drawing.figure import draw  # after the solve, whose memory it would count towards

    figure = draw(plan.instance, plan.solution, view=args.view)
    with errors_naming(args.output), replacing(args.output) as scratch:
        dots = min(_DOTS_PER_INCH, _MOST_DOTS / max(figure.get_size_inches()))
        figure.savefig(scratch, format=kind, dpi=dots)
