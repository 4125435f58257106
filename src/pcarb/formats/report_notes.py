"""Add to what an instance knows of how it was read."""

from dataclasses import replace
from typing import Any

from pcarb.problem.instance import Instance
from pcarb.problem.read_report import ReadReport


def with_origin(instance: Instance, **facts: Any) -> Instance:
    return instance.changed(origin=replace(instance.origin, **facts))


def with_report(instance: Instance, **facts: Any) -> Instance:
    return with_origin(instance, read_report=replace(instance.read_report or ReadReport(), **facts))


def with_source_noted(before: Instance, after: Instance, source: str) -> Instance:
    """Note where the precedences come from that only the second has."""
    count, earlier = after.successors.count - before.successors.count, before.read_report
    own = f"{earlier.precedences}, and " if earlier and before.successors.count else ""
    return with_report(after, precedences=f"{own}{count} {source}")


def with_roots_noted(instance: Instance, why: str) -> Instance:
    roots = " and ".join(repr(instance.names[root]) for root in instance.roots)
    return with_report(instance, root=f"{roots}, {why}")
