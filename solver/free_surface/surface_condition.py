"""The free-surface condition on a grid, linearised about a base flow. Lengths are on Lpp, speeds on U."""

from typing import NamedTuple

import autograd.numpy as np

from ...geometry.arrays import Floats, Integers
from ..kernels.sources import dot
from ..linear_system.equations import Equations
from .surface_grid import SurfaceGrid
from .surface_plan import GHOST_COLUMNS, SurfacePlan
from .transom import Separation

# Over the cell behind, the cell itself and three ahead. The first hardly damps, but leans upstream, which keeps
# waves behind the ship. The second damps, and takes over at both ends of the grid so that nothing is reflected.
_FOURTH_ORDER = np.array([3.0, 10.0, -18.0, 6.0, -1.0]) / 12
_FIRST_ORDER = np.array([0.0, 1.0, -1.0, 0.0, 0.0])
_OWN = 1  # the cell's own place in a stencil
_CALM_FROM, _CALMING = 0.3, 25.0  # of the reach ahead, and a rate that leaves under 1 % of an elevation
_SLIGHT_CROSS_FLOW = 0.005  # so small that the side which it is differenced from hardly matters
_BREAKING_SLOPE = 0.3  # steady waves spill from about 17 degrees (Duncan 1983)
_SPILL = 1.0  # rate of the run-off, on the ship's speed: the only speed that the problem has


class Base(NamedTuple):
    """The flow that the condition is linearised about: each cell's (n, 3) velocity and its height."""

    velocities: Floats
    heights: Floats


def elevations(base: Base, velocities: Floats, fn: float) -> Floats:
    """Bernoulli's equation at atmospheric pressure, linearised about the base flow."""
    return fn**2 / 2 * (1 + dot(base.velocities, base.velocities - 2 * velocities))


def surface_equations(
    grid: SurfaceGrid, base: Base, fn: float, breaking: bool, wake: tuple[Floats, Floats] | None = None
) -> Equations:
    """V . grad(eta) + (v - V) . grad(H) - v_z = 0, for the base flow's V and H and the new v and eta.

    `wake` is its water's speed over the outer flow's, and its eddy viscosity nu. The speed scales all but the last
    term twice: slower water needs longer to pass a wave, and the same pressure bends its path more. So its waves are
    shorter. The viscosity adds -4 nu eta_xx, which damps a wave at Lamb's rate 2 nu k^2.
    """
    stencils, along, across = _gradient(grid, base.velocities)
    ghosts = _ghost_heights(grid)
    heights = np.concatenate([base.heights, ghosts])[stencils]
    slope_x, slope_y = np.sum(along * heights, axis=1), np.sum(across * heights, axis=1)
    u, v = base.velocities[:, 0], base.velocities[:, 1]
    weights = u[:, None] * along + v[:, None] * across
    constant = -u * slope_x - v * slope_y
    if grid.separation is not None and grid.separation.closes:
        constant = constant - u * _dead_water_slopes(grid, grid.separation)
    if wake is not None:
        speeds, viscosities = wake
        if breaking:
            # Steep waves spill sooner in a wake, and their turbulence mixes over about a cell.
            steepness = np.maximum(np.abs(slope_x) - _BREAKING_SLOPE * speeds**2, 0.0)
            cell_lengths = (grid.edges_x[1:] - grid.edges_x[:-1])[grid.plan.cells[0]]
            viscosities = viscosities + (1 - speeds) * steepness * cell_lengths
        weights = weights * speeds[:, None] ** 2 - 4 * viscosities[:, None] * _second_derivative(
            grid, stencils.shape[1]
        )
        constant, slope_x, slope_y = (each * speeds**2 for each in (constant, slope_x, slope_y))
    if grid.plan.is_calmed:
        weights = weights + np.outer(_calming(grid.plan), np.arange(stencils.shape[1]) == _OWN)
    if breaking:
        neighbours, spill_weights, spill = _spilling(grid, base.heights)
        stencils = np.concatenate([stencils, neighbours], axis=1)
        weights, constant = np.concatenate([weights, spill_weights], axis=1), constant + spill
    known = np.concatenate([elevations(base, 0 * base.velocities, fn), ghosts])[stencils]
    is_cell = stencils < grid.plan.count
    return Equations(
        direct=np.stack([slope_x, slope_y, -np.ones(len(u))], axis=1),
        rise=-(fn**2) * base.velocities,
        stencils=stencils * is_cell,
        weights=weights * is_cell,
        constant=constant + np.sum(weights * known, axis=1),
    )


def _gradient(grid: SurfaceGrid, velocities: Floats) -> tuple[Integers, Floats, Floats]:
    """Stencils, and their weights for d/dx and d/dy. Both directions of the grid are differenced upwind."""
    plan = grid.plan
    columns, strips = plan.cells
    x, y = grid.x[columns], grid.y[columns, strips]
    ghost_x, ghost_y = _ghost_places(grid)
    inflow = np.clip(plan.stations[:-1] / plan.stations[0], 0, 1)[columns] ** 2
    outflow = np.clip((columns - plan.shape[0] + 3) / 2, 0, 1)
    operator = _FOURTH_ORDER + np.maximum(inflow, outflow)[:, None] * (_FIRST_ORDER - _FOURTH_ORDER)
    run = np.sum(np.concatenate([x, ghost_x])[plan.streamwise] * operator, axis=1)
    run = np.where(run == 0, 1.0, run)
    sweep = np.sum(np.concatenate([y, ghost_y])[plan.streamwise] * operator, axis=1) / run
    # The upwind side changes gradually, or the result would jump where the flow runs along a strip.
    is_inner = strips < plan.inner_strips + plan.transom_strips // 2 * (plan.inner_strips > 0)
    cross_flow = (velocities[:, 1] - velocities[:, 0] * sweep) / _SLIGHT_CROSS_FLOW
    outwards = np.clip(cross_flow + np.where(is_inner, 1.001, -1e-3), 0, 1)
    cells, parts = [cells for cells, _ in plan.sideways], []
    for (side, weights), share in zip(plan.sideways, (outwards, 1 - outwards), strict=True):
        width = np.where(weights[:, 0] == 0, 1.0, np.sum(weights * y[side], axis=1))
        parts.append(weights * (share / width)[:, None])
    sideways = np.concatenate(parts, axis=1)
    along = np.concatenate([operator / run[:, None], -sweep[:, None] * sideways], axis=1)
    across = np.concatenate([np.zeros(plan.streamwise.shape), sideways], axis=1)
    return np.concatenate([plan.streamwise, *cells], axis=1), along, across


def _calming(plan: SurfacePlan) -> Floats:
    """The rate at which the elevation is drawn to zero, far ahead of the bow.

    Above the critical speed nothing travels upstream. The upwind operator does not hold back the longest waves, so
    whatever the edges of the grid disturb there would reach the hull.
    """
    ahead = plan.stations[:-1] / plan.stations[0]
    return (_CALMING / -plan.stations[0] * np.clip(ahead - _CALM_FROM, 0, 1))[plan.cells[0]]


def _second_derivative(grid: SurfaceGrid, width: int) -> Floats:
    """Weights along the flow, on the stencils of `_gradient`. They are zero in the first and the last column."""
    gaps = grid.x[1:] - grid.x[:-1]
    ahead, behind = 2 / (gaps[:-1] * (gaps[:-1] + gaps[1:])), 2 / (gaps[1:] * (gaps[:-1] + gaps[1:]))
    inner = np.concatenate(
        [np.stack([behind, -ahead - behind, ahead], axis=1), np.zeros((len(ahead), width - 3))], axis=1
    )
    return np.concatenate([np.zeros((1, width)), inner, np.zeros((1, width))])[grid.plan.cells[0]]


def _dead_water_slopes(grid: SurfaceGrid, separation: Separation) -> Floats:
    """Of its depth, as a mean round each collocation point. The flow under it rises by that much more."""
    columns, (behind, strips) = grid.plan.cells[0], grid.plan.behind_transom
    ends = np.concatenate([grid.edges_x[:1], (grid.x[1:] + grid.x[:-1]) / 2, grid.edges_x[-1:]])[:, None]
    depths = separation.dead_water(ends)
    return behind * ((depths[1:] - depths[:-1]) / (ends[1:] - ends[:-1]))[columns, strips]


def _spilling(grid: SurfaceGrid, heights: Floats) -> tuple[Integers, Floats, Floats]:
    """Water runs off a flank that is too steep into the next strip: cells, weights of their eta, and a constant.

    Without it, the bow sheet of a fast ship would overturn, and the iterations would have no solution to find.
    """
    columns, strips = grid.plan.cells
    y, own = grid.y[columns, strips], np.arange(grid.plan.count)
    widths = grid.widths[columns, strips]
    neighbours = np.stack(grid.plan.neighbours, axis=1)
    gaps = np.where(neighbours == own[:, None], 1.0, np.abs(y[neighbours] - y[:, None]))
    steps = heights[neighbours] - heights[:, None]
    excess = np.maximum(np.abs(steps) / gaps - _BREAKING_SLOPE, 0.0)
    inflows = _SPILL * gaps * np.sign(steps) * excess**2 / widths[:, None]
    rates = 2 * _SPILL * excess / widths[:, None]
    weights = np.concatenate([-rates, np.sum(rates, axis=1, keepdims=True)], axis=1)
    return np.column_stack([neighbours, own]), weights, np.sum(rates * steps - inflows, axis=1)


def _ghost_places(grid: SurfaceGrid) -> tuple[Floats, Floats]:
    stern, strips = grid.plan.stern, grid.plan.transom_strips
    x = grid.x[stern - GHOST_COLUMNS : stern, None] * np.ones(strips)
    return np.ravel(x), np.ravel(np.ones((GHOST_COLUMNS, 1)) * grid.y[stern, grid.plan.transom])


def _ghost_heights(grid: SurfaceGrid) -> Floats:
    """The surface continued ahead of the transom's edge along its tangent, so that the flow leaves smoothly."""
    if grid.separation is None:
        return np.zeros(0)
    stern = grid.plan.stern
    return np.ravel(grid.separation.tangent(grid.x[stern - GHOST_COLUMNS : stern, None]))
