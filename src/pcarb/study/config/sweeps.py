"""Lists of values in a config, each of which stands for one run of its own."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from pcarb.problem.errors import InputError

MOST_RUNS = 100_000

SweptValues = Mapping[Any, list[Any]]


def count(choices: SweptValues) -> int:
    return math.prod(map(len, choices.values()))


def require_few(runs: int, what: str) -> None:
    if runs > MOST_RUNS:
        raise InputError(f"{what} would make {runs:,} runs; the limit is {MOST_RUNS:,}")


def combinations(choices: SweptValues, what: str) -> Iterator[dict[Any, Any]]:
    require_few(count(choices), what)
    return (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))
