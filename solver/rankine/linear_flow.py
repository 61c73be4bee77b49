"""One linear solve of the waves about a base flow. Lengths are on Lpp, speeds on U."""

from dataclasses import dataclass

import autograd.numpy as np

from ...geometry.arrays import Floats
from ..free_surface.surface_condition import Base, elevations, surface_equations
from ..free_surface.surface_grid import SurfaceGrid
from ..kernels.images import over_bottom
from ..kernels.sources import joined
from ..linear_system.equations import followed_by
from ..linear_system.panel_system import STREAM, Solved, Start, influence_of, solve_system
from .coupling import Surroundings
from .wetted_hull import WettedHull

_WALL = 1.0  # height of the panels above the waterline, in widths of the first strip, which they must clear


@dataclass(frozen=True, eq=False)
class Waves:
    """`loads` are the drag, the lift and the bow-up moment about the origin, over rho U^2 / 2."""

    hull: WettedHull
    grid: SurfaceGrid
    base: Base
    hull_velocities: Floats
    surface: Base
    loads: Floats
    solved: Solved


def solve_waves(
    hull: WettedHull,
    surroundings: Surroundings,
    grid: SurfaceGrid,
    base: Base,
    fn: float,
    start: Start | None,
    tolerance: float,
    breaking: bool = False,
    depth: float | None = None,
) -> Waves:
    images = over_bottom(depth)
    walls, owners = hull.walls(_WALL * grid.plan.offsets[1])
    sources = joined(hull.sources, grid.sources(base.heights), walls)
    surface, wake = grid.points(base.heights), surroundings.wake
    points = np.concatenate([hull.sources.centres, surface])
    in_wake = None if wake is None else wake.at_surface(surface[:, 0], surface[:, 1])
    solved, _ = solve_system(
        sources,
        points,
        followed_by(surroundings.on_hull, surface_equations(grid, base, fn, breaking, in_wake)),
        start,
        tolerance,
        influence_of(sources, points, images, owners),
        surroundings.onset(points, images),
    )
    on_hull, on_surface = solved.velocities[: len(hull.faces)], solved.velocities[len(hull.faces) :]
    loads = hull.dynamic_loads(on_hull) + hull.static_loads(fn)
    if hull.transom is not None and grid.separation is not None:
        loads = loads - hull.transom.dead_water_thrust(grid.separation.level, fn) * STREAM
    return Waves(hull, grid, base, on_hull, Base(on_surface, elevations(base, on_surface, fn)), loads, solved)
