"""pcarb generate."""

from argparse import Namespace

from pcarb.cli.files import save_instance
from pcarb.formats.reading.reduction_inputs import read_cnf, read_points
from pcarb.formats.solutions.solution_file import read_solution
from pcarb.generators.feeder import feeder_instance
from pcarb.generators.plane import plane_instance
from pcarb.generators.random import random_instance
from pcarb.generators.sat import SatReduction, random_formula
from pcarb.generators.steiner import SteinerReduction, random_points
from pcarb.problem.checker import check
from pcarb.problem.instance import Instance


def run(args: Namespace) -> None:
    if args.output:
        save_instance(_instance(args), args.output, args.force)
        return
    reduction = _reduction(args)
    solution = read_solution(reduction.instance, args.decode)
    check(reduction.instance, solution)
    if isinstance(reduction, SatReduction):
        values = reduction.assignment(solution).items()
        print("v", *(variable if value else -variable for variable, value in values), 0)
    else:
        for start, end in reduction.segments(solution):
            print("{:g} {:g} -> {:g} {:g}".format(*start, *end))


def _instance(args: Namespace) -> Instance:
    match args.kind:
        case "random":
            return random_instance(
                args.size,
                arc_density=args.arc_density,
                precedence_density=args.precedence_density,
                cost_range=args.cost_range,
                whole_costs=not args.fractional,
                transitive=not args.open,
                seed=args.seed,
                arcs_per_vertex=args.arcs_per_vertex,
                precedences=args.precedences,
            )
        case "town" | "grid":
            pairs = {"pattern": args.pattern, "precedences": args.precedences}
            return plane_instance(args.size, shape=args.kind, seed=args.seed, **pairs)
        case "feeder":
            return feeder_instance(
                args.junctions, loops=args.loops, first=args.first, seed=args.seed
            )
    return _reduction(args).instance


def _reduction(args: Namespace) -> SatReduction | SteinerReduction:
    if args.kind == "sat":
        if args.file:
            return SatReduction(read_cnf(args.file))
        return SatReduction(random_formula(args.variables, args.clauses, args.seed))
    if args.file:
        return SteinerReduction(read_points(args.file))
    return SteinerReduction(random_points(args.points, args.span, args.seed))
