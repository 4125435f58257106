"""The lowest frame of a stack as a node of its own, which any worker can go on with."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from pcarb.methods.waiting.bounds.forbidding.frames import SearchStack


@dataclass(order=True)
class Branch:
    """An open node, as one row of each of the stack's tables."""

    bound: float
    rows: list[NDArray[Any]] = field(compare=False)


def lift_out(stack: SearchStack, depth: int, bound: float) -> Branch:
    """The frames above it, up to the depth, move down. They are the side that forbids its arc."""
    rows = []
    for table in stack:
        width = len(table) // len(stack.frames)
        rows.append(table[:width].copy())
        table[: depth * width] = table[width : (depth + 1) * width]
    return Branch(bound, rows)


def put_in(stack: SearchStack, branch: Branch) -> None:
    for table, row in zip(stack, branch.rows, strict=True):
        table[: len(row)] = row
