"""What both views share: a row for each vertex, so that names never collide."""

from dataclasses import dataclass

from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution

# From Okabe and Ito's palette for colour-blind readers.
TREE_COLOUR, WAIT_COLOUR, PRECEDENCE_COLOUR = "#0072B2", "#E69F00", "#D55E00"
FONT_SIZE = 9


@dataclass(frozen=True)
class Layout:
    """Rows follow the preorder, so a subtree is a block of rows below its top."""

    labels: list[str]
    children: list[list[int]]
    row: dict[int, int]
    depth: dict[int, int]


def lay_out(instance: Instance, solution: Solution) -> Layout:
    children: list[list[int]] = [[] for _ in solution.parent]
    for vertex, above in enumerate(solution.parent):
        if above >= 0:
            children[above].append(vertex)
    row: dict[int, int] = {}
    depth, stack = {instance.root: 0}, [instance.root]
    while stack:
        vertex = stack.pop()
        row[vertex] = len(row)
        depth |= dict.fromkeys(children[vertex], depth[vertex] + 1)
        # Leaves first, which keeps the lines to the other children short.
        stack += sorted(children[vertex], key=lambda child: (bool(children[child]), child))[::-1]
    labels = [" ".join(str(name).splitlines()) for name in instance.names]
    return Layout(labels, children, row, depth)
