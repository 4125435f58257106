"""Links that a user wants in the tree, or out of it."""

import json
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pcarb.problem.errors import CheckError, InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex, as_text

Link = tuple[int, int]
NamedLinks = Iterable[tuple[Hashable, Hashable]]


@dataclass(frozen=True)
class WhatIf:
    """The links that a user forces into the tree, and those that are forbidden.

    By the vertices' positions. A link that goes both ways stands for either of its arcs.
    """

    forced: tuple[Link, ...] = ()
    forbidden: tuple[Link, ...] = ()

    @classmethod
    def of(cls, instance: Instance, force: NamedLinks, forbid: NamedLinks) -> "WhatIf":
        forced, forbidden = _links(instance, force, "force"), _links(instance, forbid, "forbid")
        for link in forced:
            if link in forbidden or link[::-1] in forbidden:
                raise InputError(f"the link {_text(instance, link)} is both forced and forbidden")
            if set(link) <= set(instance.roots):
                raise InputError(f"no tree has the link {_text(instance, link)}: both are sources")
        return cls(forced, forbidden)

    def __bool__(self) -> bool:
        return bool(self.forced or self.forbidden)

    def narrowed(self, instance: Instance) -> tuple[Instance, tuple[Link, ...]]:
        """Less the arcs that are ruled out, and the forced links that could still go either way."""
        if not self:
            return instance, ()
        gone = np.zeros(len(instance.costs), bool)
        for link in self.forbidden:
            gone |= np.isin(instance.tails, link) & np.isin(instance.heads, link)
        one_way, either, optional = list[Link](), list[Link](), ~instance.must_be_served
        for link in self.forced:
            optional[list(link)] = False
            ways = [way for way in (link, link[::-1]) if instance.cost(*way) < np.inf]
            ways = [way for way in ways if way[1] not in instance.roots] or ways
            (either if ways[1:] else one_way).append(ways[0])
        instance = _without(instance, gone).changed(optional=optional)
        return with_arcs(instance, one_way), tuple(either)

    def check(self, instance: Instance, parent: Sequence[int]) -> None:
        if missing := missing_links(self.forced, parent):
            raise CheckError(f"the forced link {_text(instance, missing[0])} is not in the tree")
        if used := set(self.forbidden) - set(missing_links(self.forbidden, parent)):
            raise CheckError(f"the forbidden link {_text(instance, min(used))} is in the tree")

    def text(self, instance: Instance) -> str | None:
        """For a record: JSON with the vertices' names, or None if nothing is asked."""
        asked = {
            key: [[as_text(instance.names[end]) for end in link] for link in links]
            for key, links in (("force", self.forced), ("forbid", self.forbidden))
        }
        return json.dumps(asked) if self else None


def in_words(text: str | None) -> str:
    """Of a record's `what_if`."""
    asked = json.loads(text or "{}").items()
    return "; ".join(f"{key} {a!r} - {b!r}" for key, links in asked for a, b in links)


def missing_links(links: Iterable[Link], parent: Sequence[int]) -> list[Link]:
    return [(a, b) for a, b in links if parent[b] != a and parent[a] != b]


def with_arcs(instance: Instance, arcs: Iterable[Link]) -> Instance:
    """Every tree of it has these arcs. So it has none if one of them enters the root."""
    gone = np.zeros(len(instance.costs), bool)
    for tail, head in arcs:
        gone |= ((instance.heads == head) & (instance.tails != tail)) | (head in instance.roots)
    return _without(instance, gone)


def _without(instance: Instance, gone: np.ndarray) -> Instance:
    tails, heads, costs = instance.tails[~gone], instance.heads[~gone], instance.costs[~gone]
    return instance.changed(tails=tails, heads=heads, costs=costs)


def _links(instance: Instance, named: NamedLinks, verb: str) -> tuple[Link, ...]:
    links, positions = [], VertexIndex(instance.names)
    for ends in named:
        if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
            raise InputError(f"{verb} takes a list of links, each a pair of names, not {ends!r}")
        try:
            link = positions.find(ends[0]), positions.find(ends[1])
        except InputError as error:
            raise InputError(f"a link to {verb} has the {error}") from None
        if instance.cost(*link) == np.inf:
            hint = "; it only goes the other way" if instance.cost(*link[::-1]) < np.inf else ""
            raise InputError(f"there is no link {_text(instance, link)} to {verb}{hint}")
        links.append(link)
    return tuple(dict.fromkeys(links))


def _text(instance: Instance, link: Link) -> str:
    return f"from {instance.names[link[0]]!r} to {instance.names[link[1]]!r}"
