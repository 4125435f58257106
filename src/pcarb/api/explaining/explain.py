"""The one call that explains an instance."""

import signal
import sys
from contextlib import suppress
from dataclasses import replace

from tqdm import tqdm

from pcarb.api.explaining.conflict import find_conflict
from pcarb.api.explaining.explanation import Explanation, Price, PriceList, RuleNames, VertexClass
from pcarb.api.explaining.prices import PriceSearch
from pcarb.api.explaining.subset_solver import SubsetSolver
from pcarb.api.result import Result
from pcarb.api.solve import require_instance
from pcarb.api.start import Start, checked_start
from pcarb.problem.instance import Instance
from pcarb.problem.successor_sets import Block
from pcarb.problem.what_if import NamedLinks, WhatIf
from pcarb.records.record import Record
from pcarb.runner import interrupts
from pcarb.runner.registry import choose_model
from pcarb.runner.settings import Settings, thread_count
from pcarb.study.config.variants import Variant, local_variant

_SHARE_OF_THE_FIRST_SOLVE, _SHARE_OF_CLASSES = 0.3, 0.5


@interrupts.catching(signal.SIGINT)
def explain(
    instance: Instance,
    problem: str | None = None,
    *,
    model: str | None = None,
    time_limit: float | None = 60,
    memory_limit: float | None = None,
    seed: int = 0,
    threads: int | str = 1,
    start: Start | None = None,
    force: NamedLinks = (),
    forbid: NamedLinks = (),
    progress: bool | None = None,
) -> Explanation:
    """Say what each precedence costs or, if there is no tree, which of them conflict.

    The arguments are those of `solve`, but all of its solves share the one `time_limit`. At that
    limit, or on Ctrl-C, it returns what it has proved by then.
    """
    require_instance(instance, "explain")
    variant = local_variant(model) if model else Variant("")
    chosen = choose_model(variant.model or None, problem, "ip")
    own = variant.settings(seed=seed or None, start=start)
    what_if = WhatIf.of(instance, force, forbid)
    own["start"] = checked_start(what_if.narrowed(instance)[0], chosen.problem, own["start"])
    settings = Settings(
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=thread_count(threads),
        **own,
    )
    shown = sys.stderr.isatty() if progress is None else progress
    with tqdm(bar_format="{desc} [{elapsed}]", leave=False, disable=not shown, miniters=0) as bar:
        solver = SubsetSolver(instance, chosen, settings, what_if, bar)
        solver.announce("solving with all precedences")
        first = solver.solve(solver.rules, _SHARE_OF_THE_FIRST_SOLVE)
        if first.status == "time_limit" and first.parent is None and solver.seconds_left:
            first = solver.solve(solver.rules, 2 * _SHARE_OF_THE_FIRST_SOLVE)
        if first.status == "infeasible":
            return _conflict(solver, first)
        return _prices(solver, first) if first.parent else Explanation(Result(instance, first))


def _conflict(solver: SubsetSolver, first: Record) -> Explanation:
    rules, is_minimal = find_conflict(solver)
    conflict = tuple(_named(solver.instance, rule) for rule in rules)
    return Explanation(Result(solver.instance, first), conflict, is_minimal, solves=solver.solves)


def _named(instance: Instance, rule: Block) -> RuleNames:
    before, after = (tuple(instance.names[vertex] for vertex in side) for side in rule)
    is_pair = len(before) == len(after) == 1
    return (before[0], after[0]) if is_pair else (VertexClass(before), VertexClass(after))


def _listed(instance: Instance, prices: PriceSearch) -> list[Price]:
    listed = (
        Price(*_named(instance, own), *prices.saving(k)) for k, own in enumerate(prices.rules)
    )
    return sorted(listed, key=lambda price: (-price.least, -price.found, -price.most))


def _prices(solver: SubsetSolver, first: Record) -> Explanation:
    """Classes are priced as a whole and then, unless they are large, pair by pair."""
    instance, sets = solver.instance, solver.instance.successors
    by_rule = prices = PriceSearch(solver, first, solver.rules)
    splits = len(solver.rules) < sets.count and not sets.has_large_classes
    with suppress(KeyboardInterrupt), solver.within(_SHARE_OF_CLASSES if splits else 1):
        by_rule.search()
    if splits:
        prices = by_rule.pair_by_pair()
        with suppress(KeyboardInterrupt):
            prices.search()
        by_rule.best, by_rule.bound = prices.best, prices.bound
    classes = tuple(p for p in _listed(instance, by_rule) if isinstance(p.before, VertexClass))
    pairs = tuple(p for p in _listed(instance, prices) if not isinstance(p.before, VertexClass))
    best, bound = prices.best, min(prices.bound, prices.best.objective)
    record = replace(
        first,
        status="optimal" if bound == best.objective else first.status,
        objective=best.objective,
        bound=bound,
        gap=(best.objective - bound) / (best.objective or 1),
        parent=best.parent,
        entry_time=best.entry_time,
    )
    return Explanation(
        Result(instance, record),
        total=prices.total(),
        prices=PriceList(pairs, classes) if classes and not splits else pairs,
        solves=solver.solves,
        class_prices=classes,
    )
