"""pcarb check."""

from argparse import Namespace

from pcarb.cli.files import instance_and_solution
from pcarb.problem.checker import check


def run(args: Namespace) -> None:
    instance, solution = instance_and_solution(args)
    cost = check(instance, solution)
    print(f"valid: a {solution.problem} solution of {instance.name} that costs {cost:.12g}")
