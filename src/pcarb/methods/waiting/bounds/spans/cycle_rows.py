"""Write a cycle of steps as a row over all columns. docs/cycle.md proves it valid."""

from pcarb.kernels.jit import Floats, Ints, IntTable, kernel, leaf, uniform
from pcarb.methods.waiting.bounds.spans.chains import Chains, outer_state
from pcarb.methods.waiting.bounds.spans.columns import SpanColumns
from pcarb.methods.waiting.bounds.spans.multipliers import SpanRows
from pcarb.methods.waiting.bounds.spans.steps import SpanSteps, shortfall
from pcarb.methods.waiting.bounds.spans.support import Support

_LEAST_VIOLATION = 0.02


@leaf
def _add_chain(
    columns: SpanColumns,
    support: Support,
    chains: Chains,
    forward: int,
    vertex: int,
    state: int,
    anchor: int,
    level: int,
    rows: SpanRows,
    count: int,
    random: Ints,
) -> int:
    """Append each block, widened to meet its neighbours; return the new number of entries."""
    no_later, top, bound = chains.no_later, len(columns.grid) - 2, level
    while True:
        inner, since = chains.from_state[state, level], chains.from_level[state, level]
        outer, outer_vertex, border = -1, -1, -1
        if inner >= 0:
            outer, outer_vertex = outer_state(support, chains, vertex, inner, since - 1)
            border = support.anchor[inner if uniform(random) < 0.5 else outer]
        for column in range(columns.start[vertex], columns.start[vertex + 1]):
            tail, own = columns.tail[column], columns.level[column]
            within = own >= 0 and since <= (top - own if forward else own) <= bound
            if within and no_later[tail, anchor] and (inner < 0 or no_later[border, tail]):
                rows.column[count], rows.coefficient[count], count = column, 1, count + 1
        if inner < 0:
            return count
        vertex, state, anchor, level, bound = outer_vertex, outer, border, since - 1, since - 1


@kernel
def add_cycle_rows(
    columns: SpanColumns,
    support: Support,
    at_most: Chains,
    at_least: Chains,
    steps: SpanSteps,
    walks: IntTable,
    x: Floats,
    rows: SpanRows,
    count: int,
    random: Ints,
) -> int:
    """Append the violated ones to the first `count` rows, while they fit; return the new count.

    A walk lists its steps from last to first. The chains matter only to steps that have one.
    """
    for walk in walks:
        length = total = 0
        while walk[length] >= 0:
            total += steps.gain[walk[length]]
            length += 1
        room = length * len(x)
        entry = rows.start[count]
        if count + 1 >= len(rows.start) or entry + room > len(rows.column):
            break
        if total < 1:
            continue  # the search adds in single floats
        cap, coin = 1 if steps.level[walk[0]] >= 0 else total, uniform(random) < 0.5
        for position in range(length):
            step = walk[position]
            forward, vertex = steps.forward[step], steps.vertex[step]
            # A claim gets easier as its anchor moves towards the step next to it.
            neighbour = walk[(position + (1 if forward else length - 1)) % length]
            anchor = steps.vertex[neighbour]
            if steps.forward[neighbour] != forward:
                anchor = support.anchor[steps.state[step if forward == coin else neighbour]]
            if steps.level[step] >= 0:
                chains = at_least if forward else at_most
                state, level = steps.state[step], steps.level[step]
                entry = _add_chain(
                    columns,
                    support,
                    chains,
                    forward,
                    vertex,
                    state,
                    anchor,
                    level,
                    rows,
                    entry,
                    random,
                )
                continue
            for column in range(columns.start[vertex], columns.start[vertex + 1]):
                lost = shortfall(
                    columns, at_most.no_later, column, forward, anchor, steps.gain[step], cap
                )
                if lost < cap:
                    rows.column[entry] = column
                    rows.coefficient[entry] = cap - lost
                    entry = entry + 1
        activity = 0.0
        for index in range(rows.start[count], entry):
            activity += x[rows.column[index]] * rows.coefficient[index]
        if activity > cap * (length - 1 + _LEAST_VIOLATION):
            rows.rhs[count], rows.scale[count] = cap * (length - 1), cap
            rows.start[count + 1], count = entry, count + 1
    return count
