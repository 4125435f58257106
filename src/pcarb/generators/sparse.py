"""Random arcs and precedences, in time and memory that follow their numbers."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.errors import InputError

Ends = NDArray[np.int64]

_MOST_ARCS = 20_000_000
_MOST_PAIRS = 2_000_000
_PATIENCE = 100


def sparse_network(
    random: np.random.Generator, size: int, degree: float, pairs: int, transitive: bool
) -> tuple[Ends, Ends, Ends]:
    """Tails, heads and precedences. Precedences and one tree follow the order of the vertices."""
    count = round(min(degree, size) * (size - 1))
    if count > _MOST_ARCS or pairs > _MOST_PAIRS:
        raise InputError(
            f"{count:,} arcs and {pairs:,} precedences are more than the limit of {_MOST_ARCS:,} "
            f"and {_MOST_PAIRS:,}; give fewer arcs per vertex or fewer precedences"
        )
    ordered = _ordered_pairs(random, size, min(pairs, (size - 1) * (size - 2) // 2), transitive)
    others = np.arange(1, size)
    tree = random.integers(others) * size + others
    # Each draw is a head other than the root, and a tail other than that head.
    draws = random.choice((size - 1) ** 2, min(max(0, count - len(tree)), (size - 1) ** 2), False)
    heads, tails = 1 + draws // max(1, size - 1), draws % max(1, size - 1)
    drawn = (tails + (tails >= heads)) * size + heads
    against = ordered[:, 1] * size + ordered[:, 0]
    keys = np.union1d(tree, drawn[~np.isin(drawn, against)])
    return keys // size, keys % size, ordered


def _ordered_pairs(random: np.random.Generator, size: int, pairs: int, close: bool) -> Ends:
    """Pairs 0 < s < t are added, with what they imply if `close`, for as long as they fit."""
    after: dict[int, set[int]] = defaultdict(set)
    before: dict[int, set[int]] = defaultdict(set)
    count = misses = 0
    while count < pairs and misses < _PATIENCE:
        s, t = sorted(random.integers(1, size, 2).tolist())
        early, late = ({s} | before[s], {t} | after[t]) if close else ({s}, {t})
        new = [(u, v) for u in early for v in late - after[u]] if s < t else []
        if not 0 < len(new) <= pairs - count:
            misses += 1
            continue
        misses = 0
        for u, v in new:
            after[u].add(v)
            before[v].add(u)
            count += 1
    return np.array(sorted((s, t) for s in after for t in after[s]), np.int64).reshape(-1, 2)
