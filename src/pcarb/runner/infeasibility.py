"""Why an instance that is known to be infeasible has no tree, in a sentence."""

from pcarb.problem.infeasibility import simple_infeasibility
from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT
from pcarb.problem.spanning import SpanningForm, before_sources

_LISTED = 5


def explain_infeasibility(instance: Instance, problem: str) -> str:
    timed = " and has entry times" if problem == PCMCA_WT else ""
    return evident_infeasibility(instance, problem) or (
        f"no vertex was found cut off by its successors, but no tree keeps all precedences{timed}"
    )


def evident_infeasibility(instance: Instance, problem: str) -> str | None:
    """A cause that takes no search."""
    if (cause := simple_infeasibility(instance)) or problem != PCMCA_WT:
        return cause
    from pcarb.graphs.forced_conflict import conflict_in_network  # most solves never need it

    names, spanning = instance.names, SpanningForm(instance, problem).instance
    if early := before_sources(instance):
        s, t = early[0]
        return f"{names[s]!r} must precede the source {names[t]!r}, which feeds from time 0"
    ring = [(names[s], names[t]) for s, t in conflict_in_network(spanning)]
    steps = [
        f"{s!r} precedes {t!r}" + f", which is on every path to {then!r}" * (then != t)
        for (s, t), (then, _) in zip(ring, ring[1:] + ring[:1], strict=True)
    ]
    listed = "; ".join(steps[:_LISTED]) + "; ..." * (len(steps) > _LISTED)
    return f"no entry times keep these {len(ring)} precedences: {listed}" if ring else None
