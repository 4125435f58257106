"""Check a certificate against an `Instance`."""

import math
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from pcarb.certificates import checker
from pcarb.formats.text import PathLike, errors_naming
from pcarb.problem.errors import CheckError, InputError
from pcarb.problem.instance import Instance


@dataclass(frozen=True)
class ProvedBound:
    """What a certificate proves: no tree of the `problem` costs less than the `bound`.

    It is `inf` if there is no tree. `exact` is the same as a fraction, or None.
    """

    problem: str
    bound: float
    exact: Fraction | None


def check_certificate(instance: Instance, path: PathLike) -> ProvedBound:
    """Follow a certificate in exact arithmetic. Each cost counts as the decimal that it prints as.

    :raises CheckError: If it does not hold for this instance. It names the first step that fails.
    :raises InputError: If the file is damaged, truncated or too large.
    """
    values, codes = np.unique(instance.costs, return_inverse=True)
    costs = map([Fraction(repr(value)) for value in values.tolist()].__getitem__, codes.tolist())
    arcs = list(zip(instance.tails.tolist(), instance.heads.tolist(), costs, strict=True))
    blocks, optional = instance.successors.blocks(1), np.flatnonzero(~instance.must_be_served)
    plain = checker.PlainInstance(
        [*instance.names], arcs, blocks, [*instance.roots], optional.tolist()
    )
    with errors_naming(path):
        try:
            problem, exact = checker.check(plain, Path(path))
        except checker.Refusal as error:
            raise InputError(str(error)) from None
        except checker.FalseStep as error:
            raise CheckError(f"the certificate {path} fails at {error}") from None
    return ProvedBound(problem, math.inf if exact is None else float(exact), exact)
