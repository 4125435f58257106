"""pcarb check."""

import json
from argparse import Namespace

from pcarb.cli.files import plan_from
from pcarb.formats.text import printable
from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError
from pcarb.problem.what_if import WhatIf, in_words


def run(args: Namespace) -> None:
    plan = plan_from(args)
    instance, solution, claims = plan.instance, plan.solution, plan.claims
    cost = check(instance, solution)
    if claims.what_if:
        WhatIf.of(instance, **json.loads(claims.what_if)).check(instance, solution.parent)
    if claims.bound is not None and claims.bound > cost * (1 + 1e-9):
        raise CheckError(f"its bound {claims.bound:.12g} is above its own cost {cost:.12g}")
    print(f"valid: a {solution.problem} solution of {instance.name} that costs {cost:.12g}")
    print("read: " + str(instance.read_report).replace("\n", "; "))
    if claims.what_if:
        print(f"as asked: {in_words(claims.what_if)}")
    bound = "no bound" if claims.bound is None else f"the bound {claims.bound:.12g}"
    said = f" The file says {printable(claims.status)}, with {bound}." if claims.status else ""
    print(f"This verifies the tree and its cost, not the bound: a cheaper tree may exist.{said}")
