"""Lagrange multipliers for rows over the columns, by coordinate ascent on a smoothed bound."""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, HalfInts, Ints, floats, ints, kernel

# A column whose weight is this many powers of e below the best one's sits out the sweeps.
_DEPTH = 9.0
# So one call may move a multiplier only this far, in temperatures.
_TRUST = 4.0
_OVERSHOOT = 1.3


class SpanRows(NamedTuple):
    """The rows of the span relaxation, as a sparse matrix.

    Row k says: the sum of coefficient times column over `start[k]:start[k + 1]` <= `rhs[k]`.
    `scale[k]` is its largest coefficient in size.
    """

    start: Ints
    column: HalfInts
    coefficient: HalfInts
    rhs: Floats
    scale: Floats


@kernel
def lagrangian_bound(start: Ints, rows: SpanRows, multiplier: Floats, reduced: Floats) -> float:
    """Turn the costs in `reduced` into each column's excess over its vertex's best.

    The bound holds for any multipliers that are not negative.
    """
    bound = magnitude = 0.0
    for row in range(len(multiplier)):
        if multiplier[row] > 0:
            bound -= multiplier[row] * rows.rhs[row]
            magnitude += multiplier[row] * (np.abs(rows.rhs[row]) + rows.scale[row])
            for entry in range(rows.start[row], rows.start[row + 1]):
                reduced[rows.column[entry]] += multiplier[row] * rows.coefficient[entry]
    for vertex in range(len(start) - 1):
        least = np.inf if start[vertex] < start[vertex + 1] else 0.0
        for column in range(start[vertex], start[vertex + 1]):
            least = reduced[column] if reduced[column] < least else least
        for column in range(start[vertex], start[vertex + 1]):
            reduced[column] -= least
        bound += least
        magnitude += np.abs(least)
    return bound - 1e-13 * magnitude


@kernel
def ascend(
    vertex_of: Ints,
    rows: SpanRows,
    multiplier: Floats,
    reduced: Floats,
    temperature: float,
    sweeps: int,
    x: Floats,
) -> int:
    """Improve the multipliers, set `x` to the fractional solution, and return the work done.

    Each vertex spreads its choice over its columns in proportion to exp(-reduced / temperature). A
    Newton step on one multiplier then moves that row's activity towards its right side.
    """
    # Columns that sit out keep their share of `total`, so a row can always be satisfied.
    total = floats(vertex_of[-1] + 1, np.exp(-_DEPTH))
    place, weight, count = ints(len(x), -1), np.empty(len(x)), 0
    for column in range(len(x)):
        if reduced[column] < _DEPTH * temperature:
            place[column], weight[count] = count, np.exp(-reduced[column] / temperature)
            total[vertex_of[column]] += weight[count]
            count += 1
    # The rows again, over the columns that take part, in runs of one vertex without repeats.
    entries = rows.start[len(multiplier)]
    member, size = np.empty(entries, np.uint32), np.empty(entries)
    first_run, run_end = ints(len(multiplier) + 1, 0), np.empty(entries + 1, np.uint32)
    run_vertex = np.empty(entries + 1, np.uint32)
    run_end[0] = runs = count = 0
    for row in range(len(multiplier)):
        last = len(x) - 1
        for entry in range(rows.start[row], rows.start[row + 1]):
            column = rows.column[entry]
            if place[column] >= 0:
                runs += column <= last or vertex_of[column] != vertex_of[last]
                last, run_vertex[runs] = column, vertex_of[column]
                member[count] = place[column]
                size[count] = rows.coefficient[entry] / rows.scale[row]
                count = run_end[runs] = count + 1
        first_run[row + 1] = runs
    work, resting = 2 * len(x) + 2 * entries, ints(len(multiplier), 0)
    moved = floats(len(multiplier), 0.0)
    for sweep in range(sweeps):
        for row in range(len(multiplier)):
            if resting[row] > sweep:
                continue
            scale = rows.scale[row]
            excess, variance = -rows.rhs[row] / scale, 1e-3
            for run in range(first_run[row], first_run[row + 1]):
                mean = square = 0.0
                for entry in range(run_end[run], run_end[run + 1]):
                    term = weight[member[entry]] * size[entry]
                    mean, square = mean + term, square + term * size[entry]
                share = 1 / total[run_vertex[run + 1]]
                excess += mean * share
                variance += share * (square - mean * mean * share)
            length = run_end[first_run[row + 1]] - run_end[first_run[row]] + 20
            work += length
            step = np.minimum(np.maximum(_OVERSHOOT * excess / variance, -1.5), 1.5)
            step = np.minimum(np.maximum(step, -_TRUST - moved[row]), _TRUST - moved[row])
            step = np.maximum(step, -multiplier[row] * scale / temperature)
            if np.abs(step) < 2e-3:
                resting[row] = sweep + 4
                continue
            work += length
            multiplier[row] = np.maximum(multiplier[row] + step * temperature / scale, 0.0)
            moved[row] += step
            last_size = factor = 0.0
            for run in range(first_run[row], first_run[row + 1]):
                change = 0.0
                for entry in range(run_end[run], run_end[run + 1]):
                    if size[entry] != last_size:
                        # exp(-y) - 1, by Pade's approximation.
                        last_size, y = size[entry], step * size[entry]
                        factor = -y / (1 + y * (0.5 + y / 12))
                    change += weight[member[entry]] * factor
                    weight[member[entry]] *= 1 + factor
                total[run_vertex[run + 1]] += change
    for column in range(len(x)):
        x[column] = weight[place[column]] / total[vertex_of[column]] if place[column] >= 0 else 0.0
    return work


@kernel
def keep_rows(rows: SpanRows, keep: Ints) -> None:
    """Move these rows, given in increasing order, to the front."""
    count = 0
    for new in range(len(keep)):
        old = keep[new]
        for entry in range(rows.start[old], rows.start[old + 1]):
            rows.column[count] = rows.column[entry]
            rows.coefficient[count] = rows.coefficient[entry]
            count += 1
        rows.start[new + 1], rows.rhs[new], rows.scale[new] = count, rows.rhs[old], rows.scale[old]
