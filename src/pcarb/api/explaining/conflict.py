"""A set of precedences that no tree keeps, and from which none can be dropped."""

from pcarb.api.explaining.subset_solver import SubsetSolver
from pcarb.problem.infeasibility import simple_infeasibility
from pcarb.problem.what_if import missing_links
from pcarb.runner.repair import repaired_tree

# Any tree settles the question, and nearly any has a gap below this.
_ANY_GAP = 0.999


def find_conflict(solver: SubsetSolver) -> tuple[list[int], bool]:
    """Drop ever smaller blocks while the rest has no tree. Also says if all questions were settled.

    With fewer precedences a tree stays a tree, so one that was needed once is needed for good.
    """
    rows, block = sorted(solver.rows), len(solver.rows)
    is_minimal = True
    while block:
        at = 0
        while at < len(rows):
            if not solver.seconds_left:
                return rows, False
            solver.announce(f"the conflict is among {len(rows)} precedences")
            rest = rows[:at] + rows[at + block :]
            has_tree = _has_tree(solver, rest)
            rows, at = (rest, at) if has_tree is False else (rows, at + block)
            is_minimal &= has_tree is not None or block > 1
        block = 0 if block == 1 else max(1, min(block, len(rows)) // 2)
    return rows, is_minimal


def _has_tree(solver: SubsetSolver, rows: list[int]) -> bool | None:
    instance, either_way = solver.what_if.narrowed(solver.under(rows))
    if simple_infeasibility(instance):
        return False
    tree = repaired_tree(instance, solver.model.problem, [-1] * instance.size)
    if tree and not missing_links(either_way, tree):
        return True
    record = solver.solve(rows, 0.25, gap=_ANY_GAP)
    return True if record.parent else False if record.status == "infeasible" else None
