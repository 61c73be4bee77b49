"""The momentum and entrainment integrals, marched from cell to cell by upwind finite volumes.

With t the direction of the outer flow, q its speed and theta the momentum thickness,

    div(q^2 theta t) = q^2 cf / 2 - H theta q dq/ds
    div(q theta H1 t) = q CE

Four fluxes leave a cell: the momentum defect F, the layer's volume, F H and F ln q. The last two tell the next
cell the mean shape and speed of what it receives. A cell's five values are these and its cf.
"""

import numpy as np

from ...geometry.arrays import Booleans, Floats, Integers
from ...geometry.mesh.compiling import inner, kernel, plain
from .closures import SEPARATING, entrainment, heads_shape, plate_values, skin_friction

_FULLEST = 1.05  # H1 has a pole at H = 1
_TOLERANCE = 1e-9
_MOST_SWEEPS = 200  # each goes once round any loop in the flow
_TINY = 1e-300


def march(upstream: Integers, shares: Floats, cells: Floats, reynolds: float) -> Floats:
    """(n, 5) values. Cell i takes `shares[i, k]` of what leaves cell `upstream[i, k]`.

    `cells` is (n, 3): each one's speed, area, and width across the flow.
    """
    count, upstream, shares = len(cells), np.ascontiguousarray(upstream, np.int64), plain(shares)
    values, (order, stack) = np.zeros((count, 5)), np.empty((2, count), np.int64)
    _sort_downstream(upstream, shares, np.zeros(count, bool), stack, order)
    _sweep(
        order, upstream, shares, plain(cells), float(reynolds), np.zeros(7), np.full((count, 2), -1.0), values
    )
    return values


@kernel
def _sweep(
    order: Integers,
    upstream: Integers,
    shares: Floats,
    cells: Floats,
    reynolds: float,
    inputs: Floats,
    solved_for: Floats,
    values: Floats,
) -> None:
    for _ in range(_MOST_SWEEPS):
        changed = False
        for i in order:
            for flux in range(4):
                inputs[flux] = 0.0
                for k in range(upstream.shape[1]):
                    inputs[flux] += shares[i, k] * values[upstream[i, k], flux]
            if abs(inputs[0] - solved_for[i, 0]) + abs(inputs[1] - solved_for[i, 1]) > _TOLERANCE * inputs[1]:
                solved_for[i, 0], solved_for[i, 1], changed = inputs[0], inputs[1], True
                inputs[4], inputs[5], inputs[6] = cells[i, 0], cells[i, 1], cells[i, 2]
                _cross_cell(inputs, reynolds, values[i])
        if not changed:
            break


@kernel
def _sort_downstream(
    upstream: Integers, shares: Floats, seen: Booleans, stack: Integers, order: Integers
) -> None:
    """Each cell after those that feed it, by a depth-first search. Only a loop in the flow needs a second sweep."""
    placed = 0
    for first in range(len(order)):
        depth = 0 if seen[first] else 1
        stack[0], seen[first] = first, True
        while depth:
            cell = stack[depth - 1]
            for k in range(upstream.shape[1]):
                if shares[cell, k] > 0 and not seen[upstream[cell, k]]:
                    stack[depth], seen[upstream[cell, k]] = upstream[cell, k], True
                    depth += 1
                    break
            else:
                order[placed] = cell
                placed, depth = placed + 1, depth - 1


def cell_derivatives(inputs: Floats, reynolds: float) -> Floats:
    """(n, 5, 7), by central differences. `inputs` is (n, 7): the fluxes that enter a cell, then its row of `cells`."""
    steps = 1e-5 * inputs[:, [0, 1, 2, 0, 4, 5, 6], None]
    changed = inputs[:, None] + np.multiply.outer((1, -1), steps * np.eye(7))
    values = np.empty((2, len(inputs), 7, 5))
    _cross_cells(plain(changed.reshape(-1, 7)), float(reynolds), values.reshape(-1, 5))
    return ((values[0] - values[1]) / np.where(steps > 0, 2 * steps, np.inf)).transpose(0, 2, 1)


@kernel
def _cross_cells(inputs: Floats, reynolds: float, values: Floats) -> None:
    for i in range(len(inputs)):
        _cross_cell(inputs[i], reynolds, values[i])


@inner
def _cross_cell(inputs: Floats, reynolds: float, values: Floats) -> None:
    """H is implicit, since a thin layer settles well within a cell. The friction is that of the cell's middle."""
    momentum, volume, speed, area, width = inputs[0], inputs[1], inputs[4], inputs[5], inputs[6]
    shape_before, slowing = inputs[2] / (momentum + _TINY), inputs[3] / (momentum + _TINY) - np.log(speed)
    shape, friction = 1.4, 0.004  # a first guess: a flat plate's
    carried, gained = momentum, area * speed**2 * friction / 2
    for _ in range(3):  # the friction depends on the thickness only through its logarithm
        plate_friction, plate_shape = plate_values(reynolds * (carried + gained / 2) / (speed * width))
        low, high = _FULLEST, SEPARATING
        for _ in range(50):  # Newton's steps, or a bisection where one leaves the bracket
            excess = beside = 0.0
            for trial in (shape + 1e-7, shape):
                friction = skin_friction(trial, plate_friction, plate_shape)
                carried = momentum * np.exp(slowing * (trial + shape_before) / 2)
                gained = area * speed**2 * friction / 2
                entrained = area * speed * entrainment(trial, friction)
                beside, excess = excess, heads_shape(trial) * (carried + gained) / speed - volume - entrained
            low, high = (shape, high) if excess > 0 else (low, shape)
            better = min(shape - 1e-7 * excess / (beside - excess), SEPARATING)
            if not low <= better <= high:
                better = (low + high) / 2
            if abs(better - shape) < 1e-11:
                break
            shape = better
    leaving = carried + gained
    values[0], values[1] = leaving, heads_shape(shape) * leaving / speed
    values[2], values[3], values[4] = leaving * shape, leaving * np.log(speed), friction
