"""A set of precedences that no tree keeps, and from which none can be dropped."""

from pcarb.api.explaining.subset_solver import SubsetSolver
from pcarb.problem.solution import PCMCA_WT
from pcarb.problem.spanning import SpanningForm, before_sources
from pcarb.problem.successor_sets import Block
from pcarb.problem.what_if import missing_links
from pcarb.runner.infeasibility import evident_infeasibility
from pcarb.runner.repair import repaired_tree

# Any tree settles the question, and nearly any has a gap below this.
_ANY_GAP = 0.999


def find_conflict(solver: SubsetSolver) -> tuple[list[Block], bool]:
    """Classes are halved until single pairs are left. Also says if all questions were settled."""
    rules = _forced(solver) or solver.rules
    while True:
        rules, is_minimal = _needed(solver, rules)
        halves = [half for rule in rules for half in _halves(rule)]
        if len(halves) == len(rules) or not solver.seconds_left:
            return rules, is_minimal and len(halves) == len(rules)
        rules = halves


def _forced(solver: SubsetSolver) -> list[Block]:
    if solver.model.problem != PCMCA_WT:
        return []
    from pcarb.graphs.forced_conflict import conflict_in_network  # PCMCA never needs its kernels

    instance = solver.what_if.narrowed(solver.instance)[0]
    pairs = before_sources(instance)[:1] or conflict_in_network(
        SpanningForm(instance, PCMCA_WT).instance
    )
    return [([s], [t]) for s, t in pairs]


def _halves(rule: Block) -> list[Block]:
    before, after = rule
    if len(before) > len(after):
        return [(before[: len(before) // 2], after), (before[len(before) // 2 :], after)]
    return [(before, own) for own in (after[: len(after) // 2], after[len(after) // 2 :]) if own]


def _needed(solver: SubsetSolver, rules: list[Block]) -> tuple[list[Block], bool]:
    """Drop ever shorter runs of rules while the rest has no tree.

    With fewer precedences a tree stays a tree, so one that was needed once is needed for good.
    """
    length, is_minimal = len(rules), True
    while length:
        at = 0
        while at < len(rules):
            if not solver.seconds_left:
                return rules, False
            solver.announce(f"the conflict is among {len(rules)} precedences or classes")
            rest = rules[:at] + rules[at + length :]
            has_tree = _has_tree(solver, rest)
            rules, at = (rest, at) if has_tree is False else (rules, at + length)
            is_minimal &= has_tree is not None or length > 1
        length = 0 if length == 1 else max(1, min(length, len(rules)) // 2)
    return rules, is_minimal


def _has_tree(solver: SubsetSolver, rules: list[Block]) -> bool | None:
    instance, either_way = solver.what_if.narrowed(solver.under(rules))
    if evident_infeasibility(instance, solver.model.problem):
        return False
    tree = repaired_tree(instance, solver.model.problem, [-1] * instance.size)
    if tree and not missing_links(either_way, tree):
        return True
    record = solver.solve(rules, 0.25, gap=_ANY_GAP)
    return True if record.parent else False if record.status == "infeasible" else None
