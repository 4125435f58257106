"""Every row over the span columns holds for every tree, whatever its times."""

from itertools import product

import numpy as np
import pytest
from helpers import waiting_state

import pcarb
from pcarb.graphs.graph import cost_matrix
from pcarb.methods.waiting.bounds.spans.columns import build_columns, level_grid
from pcarb.methods.waiting.bounds.spans.relaxation import SpanRelaxation

SIZE, HORIZON = 6, 7


def chosen_columns(state, columns):
    """For all whole times that keep R, and each vertex, the columns of its possible parents."""
    times = np.array([(0, *rest) for rest in product(range(HORIZON), repeat=SIZE - 1)])
    before, after = state.run.instance.precedences.T
    times = times[(times[:, before] <= times[:, after]).all(axis=1)]
    span = times[:, columns.vertex] - times[:, columns.tail]
    possible = (columns.low <= span) & (span <= columns.high) & (columns.level >= 0)
    assert (columns.low >= cost_matrix(state.graph)[columns.tail, columns.vertex])[
        columns.level >= 0
    ].all()
    return possible[np.logical_or.reduceat(possible, columns.start[1:-1], axis=1).all(axis=1)]


@pytest.mark.parametrize(("cap", "step"), [(1, 1), (1, 2), (2, 1), (3, 2)])
def test_no_row_cuts_off_any_timing(cap, step):
    rows_seen = chains_seen = 0
    for seed in range(12):
        instance = pcarb.random_instance(
            SIZE, precedence_density=0.5, cost_range=(0, 4), transitive=seed % 2, seed=seed
        )
        state, random = waiting_state(instance), np.random.default_rng(seed)
        columns = build_columns(
            state.graph, level_grid(HORIZON, step, 0), np.full(SIZE, HORIZON), 10**6
        )
        relaxation, possible = (
            SpanRelaxation(state.graph, state.order, columns, random),
            chosen_columns(state, columns),
        )
        for _ in range(15):
            x = random.random(len(columns.low)) ** 40
            relaxation.start_from(
                np.arange(len(x)), x / np.bincount(columns.vertex, x)[columns.vertex]
            )
            rows = relaxation.rows
            for row in range(relaxation.add_cycles(cap)):
                entries = slice(*rows.start[row : row + 2])
                dense = np.bincount(rows.column[entries], rows.coefficient[entries], len(x))
                most = np.maximum.reduceat(possible * dense, columns.start[1:-1], axis=1).sum(
                    axis=1
                )
                assert most.max() <= rows.rhs[row] < dense @ relaxation.x, seed
                rows_seen += 1
                chains_seen += (
                    len(set(columns.vertex[rows.column[entries]]))
                    > rows.rhs[row] / rows.scale[row] + 1
                )
    assert rows_seen > 100
    assert cap > 1 or chains_seen > 3
