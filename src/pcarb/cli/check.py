"""pcarb check."""

import json
from argparse import Namespace

from pcarb.certificates.checking import ProvedBound, check_certificate
from pcarb.cli.files import instance_from, plan_from
from pcarb.formats.text import printable
from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError, InputError
from pcarb.problem.solution import PCMCA, PCMCA_WT
from pcarb.problem.what_if import WhatIf, in_words


def run(args: Namespace) -> None:
    if args.solution is None:
        if args.certificate is None:
            raise InputError("name a solution to check, or a --certificate, or both")
        print(_in_words(check_certificate(instance_from(args), args.certificate)))
        return
    plan = plan_from(args)
    instance, solution, claims = plan.instance, plan.solution, plan.claims
    cost = check(instance, solution)
    if claims.what_if:
        WhatIf.of(instance, **json.loads(claims.what_if)).check(instance, solution.parent)
    if claims.bound is not None and claims.bound > cost * (1 + 1e-9):
        raise CheckError(f"its bound {claims.bound:.12g} is above its own cost {cost:.12g}")
    proved = args.certificate and check_certificate(instance, args.certificate)
    if proved and (proved.problem, solution.problem) == (PCMCA_WT, PCMCA):
        raise CheckError(
            "the certificate is of pcmca-wt, whose bounds do not hold for this pcmca tree"
        )
    print(f"valid: a {solution.problem} solution of {instance.name} that costs {cost:.12g}")
    print("read: " + str(instance.read_report).replace("\n", "; "))
    if claims.what_if:
        print(f"as asked: {in_words(claims.what_if)}")
    if proved:
        gap = 1 - proved.bound / cost if cost else 0
        # To within the rounding of the tree's own cost.
        verdict = (
            "The tree meets that bound, so it is optimal"
            if gap <= 1e-12
            else f"The tree does not meet that bound: the gap is {100 * gap:.3g}%"
        )
        print(f"{_in_words(proved)}\n{verdict}.")
        return
    bound = "no bound" if claims.bound is None else f"the bound {claims.bound:.12g}"
    said = f" The file says {printable(claims.status)}, with {bound}." if claims.status else ""
    print(f"This verifies the tree and its cost, not the bound: a cheaper tree may exist.{said}")


def _in_words(proved: ProvedBound) -> str:
    claim = "exists" if proved.exact is None else f"costs less than {proved.bound:.12g}"
    return f"proved: no {proved.problem} tree {claim}"
