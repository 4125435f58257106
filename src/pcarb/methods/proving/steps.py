"""A logged search as the lines of a certificate. docs/certificates.md has their format."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pcarb.inequalities.rows import Reason
from pcarb.methods.proving.search import BoundStep, ProofNode


class StepWriter:
    """Writes each inequality before its first use. `unit` is the user's cost of the run's 1."""

    def __init__(self, reasons: list[Reason], unit: float) -> None:
        self.reasons, self.unit, self.numbers = reasons, unit, dict[int, int]()

    def lines(self, root: ProofNode, cutoff: float) -> Iterator[str]:
        """A node whose bound passes the `cutoff` is a leaf, however the search went on."""
        yield "bound"  # which drops the arcs that are too dear for the run to have seen them
        stack = [root]
        while stack:
            node = stack.pop()
            if node.step:
                yield from self._bound(node.step)
            if not node.children or (node.step and node.step.bound > cutoff):
                yield "leaf"
                continue
            if node.tails is not None:
                yield " ".join(map(str, ["branch", node.vertex, *node.tails.tolist()]))
            stack += node.children[::-1]

    def _bound(self, step: BoundStep) -> Iterator[str]:
        words = ["bound"]
        for number, multiplier in zip(
            step.reasons.tolist(), step.multipliers.tolist(), strict=True
        ):
            kind, *parts = self.reasons[number]
            if number not in self.numbers:
                self.numbers[number] = len(self.numbers)
                yield " ".join([kind, *self._words(kind, parts)])
            # A set cut counts arcs, so its multiplier is a cost. The others count time.
            words += (
                str(self.numbers[number]),
                f"{multiplier * (self.unit if kind == 'set' else 1):.13g}",
            )
        yield " ".join(words)

    def _words(self, kind: str, parts: list[Any]) -> Iterator[str]:
        if kind == "set":
            target, members = parts
            yield from map(str, [target, *members[members != target].tolist()])
        elif kind == "path":
            s, t, early, late = parts
            yield from (
                str(s),
                str(t),
                *(f"{time:.15g}" for time in np.append(early, late) * self.unit),
            )
        else:
            for is_forward, source, target, gain in parts:
                yield from (
                    ">" if is_forward else "<",
                    str(source),
                    str(target),
                    f"{gain * self.unit:.15g}",
                )
