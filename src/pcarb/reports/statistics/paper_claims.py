"""What the paper claims, as hypotheses to the records."""

from collections.abc import Iterator, Sequence

import polars as pl

from pcarb.reports.statistics.hypotheses import BOUND, GAP, MEMORY, NODES, TIME, Hypothesis, Run


def _does_not_fit(runs: Sequence[Run]) -> str:
    if all(run["status"] in ("too_large", "memory_limit") for run in runs):
        return "for"
    return "against" if all(run["finished"] for run in runs) else "open"


def paper_claims() -> Iterator[tuple[str, Hypothesis]]:
    size, density, symmetric = map(pl.col, ("size", "precedence_density", "symmetric"))
    set_path, mcf_first, relaxed = ("set", "path"), ("mcf", "da", "aac"), ("lp", "root")
    yield "set is faster than path", Hypothesis("ip", set_path, TIME)
    yield "set needs fewer nodes than path", Hypothesis("ip", set_path, NODES)
    yield "set needs less memory than path", Hypothesis("ip", set_path, MEMORY)
    for level in relaxed:
        yield (
            "set has a tighter relaxation than path",
            Hypothesis(level, set_path, BOUND, most=True),
        )
    extreme = (size > 500) & ((density < 0.008) | (density > 0.94))
    yield (
        "path is faster than set above 500 vertices, at densities below 0.008 or above 0.94",
        Hypothesis("ip", ("path", "set"), TIME, where=extreme),
    )
    for text, measure in (("tightest", BOUND), ("slowest", TIME)):
        for level in relaxed:
            yield f"mcf has the {text} relaxation", Hypothesis(level, mcf_first, measure, most=True)
    yield (
        "mcf does not scale: above 200 vertices it does not fit in memory",
        Hypothesis("lp", ("mcf",), _does_not_fit, where=size > 200),
    )
    for winner, loser, scope, where in (
        ("da", "aac", "in general", None),
        ("aac", "da", "at densities above 0.9", density > 0.9),
        ("aac", "da", "where costs are symmetric", symmetric),
    ):
        for text, measure in (
            (f"{winner} is faster than {loser} {scope}", TIME),
            (f"{winner} has a smaller gap than {loser} at this limit, {scope}", GAP),
        ):
            yield text, Hypothesis("ip", (winner, loser), measure, where=where)
    for level in relaxed:
        yield (
            "aac has a tighter relaxation than da where costs are symmetric",
            Hypothesis(level, ("aac", "da"), BOUND, most=True, where=symmetric),
        )
