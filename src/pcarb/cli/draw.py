"""pcarb draw."""

from argparse import Namespace

from pcarb.api.result import plan_of
from pcarb.cli.files import instance_from, keeping_if_unwritten, plan_from, require_writable
from pcarb.cli.pictures import is_picture, save_figure, save_picture
from pcarb.cli.solve import solve_as_asked
from pcarb.formats.solutions.geojson import require_coordinates
from pcarb.formats.solutions.plan import Plan
from pcarb.problem.errors import InputError, SolverError


def run(args: Namespace) -> None:
    if not is_picture(args.output):
        raise InputError(f"{args.output}: the name must end in .png, .svg or .pdf")
    require_writable(args.output, args)
    if args.view == "point" and (args.solution or args.relaxation == "ip"):
        raise InputError("an LP's point comes from a solve with --relaxation lp or root")
    if args.solution:
        save_picture(plan_from(args), args.output, args.view)
        print(f"wrote {args.output}")
        return
    instance = instance_from(args)
    if args.view == "map":
        require_coordinates(instance, "a map")
    try:
        result = solve_as_asked(instance, args)
    except SolverError as error:
        if error.solution:
            save_picture(Plan(instance, error.solution), args.output, args.view)
            print(f"failed, after finding the tree in {args.output}")
        raise
    if args.view == "point" or (args.view is None and args.relaxation == "lp"):
        save_figure(result.draw(view="point"), args.output)
        print(f"{result.status}: the bound is {result.bound or 0:.12g}\nwrote {args.output}")
        return
    if result.solution is None:
        raise InputError(f"there is no tree to draw: {result.record.message or result.status}")
    with keeping_if_unwritten(plan := plan_of(result)):
        save_picture(plan, args.output, args.view)
    print(f"{result.status}: {result.objective:.12g}\nwrote {args.output}")
