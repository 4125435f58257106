"""pcarb draw."""

from argparse import Namespace

from pcarb.cli.files import instance_from, plan_from, require_writable
from pcarb.cli.solve import solve_as_asked
from pcarb.formats.solutions.geojson import require_coordinates
from pcarb.formats.text import errors_naming, replacing
from pcarb.problem.errors import InputError

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 130
_MOST_DOTS = 12_000


def run(args: Namespace) -> None:
    kind = args.output.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"{args.output}: the name must end in .png, .svg or .pdf")
    require_writable(args)
    if args.solution:
        plan = plan_from(args)
        instance, solution = plan.instance, plan.solution
    else:
        instance = instance_from(args)
        if args.view == "map":
            require_coordinates(instance, "a map")
        result = solve_as_asked(instance, args)
        if result.solution is None:
            raise InputError(f"there is no tree to draw: {result.record.message or result.status}")
        instance, solution = result.instance, result.solution
        print(f"{result.status}: {solution.objective:.12g}")

    from pcarb.drawing.figure import draw  # after the solve, whose memory it would count towards

    figure = draw(instance, solution, view=args.view)
    with errors_naming(args.output), replacing(args.output) as scratch:
        dots = min(_DOTS_PER_INCH, _MOST_DOTS / max(figure.get_size_inches()))
        figure.savefig(scratch, format=kind, dpi=dots)
    print(f"wrote {args.output}")
