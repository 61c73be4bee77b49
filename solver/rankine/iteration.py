"""One iteration towards the running state: the nonlinear free surface, the free attitude, and the boundary layer.

Each iteration panels the hull up to the water of the one before, and solves the flow linearised about that one.
Lengths are on Lpp.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.panelling.panels import Panels
from ..dispersion import Dispersion
from ..free_surface.interpolation import interpolate
from ..free_surface.surface_condition import Base
from ..free_surface.surface_grid import SurfaceGrid, fit_grid
from ..free_surface.surface_plan import SurfacePlan
from ..linear_system.panel_system import TOLERANCE, Start
from ..viscous.boundary_layer import Layer
from ..viscous.displacement import Displacement
from .attitude import check_clearance
from .coupling import layer_on, surroundings_of
from .double_body import DoubleBody, DoubleBodySystem
from .linear_flow import Waves, solve_waves
from .repanelling import Water
from .wetted_hull import WettedHull

# The tolerance where no iteration follows. A looser one would blur the difference between two designs.
_ONLY_SOLVE = 1e-6


@dataclass(frozen=True)
class FlowModel:
    """The physics to solve, at Froude and Reynolds numbers on Lpp. Without the latter there is no boundary layer.

    `depth` is None in deep water.
    """

    fn: float
    nonlinear: bool
    free: bool
    reynolds: float | None
    depth: float | None = None

    @property
    def dispersion(self) -> Dispersion:
        return Dispersion(self.fn**-2, self.depth or np.inf)

    @property
    def iterates(self) -> bool:
        return self.nonlinear or self.free

    @property
    def is_smooth_in_shape(self) -> bool:
        """Whether a design keeps its parent's deeper corners, and is panelled to its own waterline at rest.

        The inviscid model does neither, so that the runs that were stored with it can go on.
        """
        return self.iterates and self.reynolds is not None


@dataclass(frozen=True, eq=False)
class Guess:
    """What an iteration starts from: the base flow on the cells of the last grid, the attitude, and the
    boundary layer's displacement.

    `stations` are where the heights beside the hull are taken to be. They follow the grid's columns only in part:
    under an overhang a small rise moves the waterline's end, and so the grid, a long way.
    """

    base: Base
    attitude: Floats
    stations: Floats
    displacement: Displacement | None


@dataclass(frozen=True, eq=False)
class IterationState:
    """`given` are the panels of `waves.hull` on the hull as it was given, before any shape change or attitude.

    The flow was solved with `displacement`. `layer` grows in that flow, and asks for the displacement `wanted`.
    """

    waves: Waves
    attitude: Floats
    given: Panels
    stations: Floats
    double_body: DoubleBody
    displacement: Displacement | None
    layer: Layer | None
    wanted: Displacement | None

    @property
    def guess(self) -> Guess:
        """The one that this iteration started from."""
        return Guess(self.waves.base, self.attitude, self.stations, self.displacement)


# From an attitude and a water level to the panels as given, and as they run.
Panelling = Callable[[Floats, Water], tuple[Panels, WettedHull]]


def iterate(
    model: FlowModel, panelling: Panelling, last: IterationState, guess: Guess, tolerance: float = 0.0
) -> IterationState:
    """One iteration. It follows autograd's tracing, so it serves both to solve and to differentiate."""
    grid, base, double_body = last.waves.grid, guess.base, last.double_body
    given, hull = panelling(guess.attitude, water_level(model, grid, guess))
    check_clearance(hull, model.depth)
    displacement = guess.displacement and guess.displacement.on(hull.cells)
    surroundings = surroundings_of(hull, displacement, model.reynolds)
    plan = grid.plan.for_transom(hull.half_transom)
    new_grid = fit_grid(plan, hull.waterlines, hull.transom, model.fn, surroundings.stern_flow)
    if not model.nonlinear:
        double_body = DoubleBodySystem(hull, model.depth).solve(surroundings, double_body.solved.start)
        base = double_body.base(new_grid, model.fn)
    elif plan is not grid.plan:
        base = _carried_over(base, grid, new_grid)
    start = last.waves.solved.start
    waves = solve_waves(
        hull,
        surroundings,
        new_grid,
        base,
        model.fn,
        start,
        max(tolerance, TOLERANCE),
        breaking=model.nonlinear,
        depth=model.depth,
    )
    layer, wanted = _layer(model, waves, double_body)
    return IterationState(
        waves, guess.attitude, given, guess.stations, double_body, displacement, layer, wanted
    )


def water_level(model: FlowModel, grid: SurfaceGrid, guess: Guess) -> Water:
    """Beside each side of the hull, which is panelled up to it."""
    heights = guess.base.heights if model.nonlinear else np.zeros(grid.plan.count)
    return [
        partial(interpolate, known_x=guess.stations, known_y=heights[cells])
        for cells in grid.plan.beside_hull
    ]


def first_iteration(
    model: FlowModel, plan: SurfacePlan, given: Panels, double_body: DoubleBody, start: Start | None
) -> IterationState:
    """Dawson's linear waves about the double-body flow of the hull at rest."""
    hull, surroundings, displacement = double_body.hull, double_body.surroundings, double_body.displacement
    if (hull.transom is None) != (plan.transom_strips == 0):
        plan = plan.for_transom(hull.half_transom)
    grid = fit_grid(plan, hull.waterlines, hull.transom, model.fn, surroundings.stern_flow)
    tolerance = TOLERANCE if model.iterates else _ONLY_SOLVE
    waves = solve_waves(
        hull,
        surroundings,
        grid,
        double_body.base(grid, model.fn),
        model.fn,
        start,
        tolerance,
        depth=model.depth,
    )
    layer, wanted = (
        _layer(model, waves, double_body) if model.nonlinear else (double_body.layer, displacement)
    )
    return IterationState(waves, np.zeros(2), given, grid.x, double_body, displacement, layer, wanted)


def _layer(
    model: FlowModel, waves: Waves, double_body: DoubleBody
) -> tuple[Layer | None, Displacement | None]:
    """The boundary layer grows in the flow that the surface condition is linearised about."""
    if model.reynolds is None:
        return None, None
    if not model.nonlinear:
        return layer_on(waves.hull, double_body.hull_velocities, model.reynolds)
    layer, wanted = layer_on(waves.hull, waves.hull_velocities, model.reynolds)
    # Among waves the transom sets its own pressure, so that of the water round it must come from the double body.
    assert double_body.displacement is not None
    return layer, replace(wanted, stern_pressure=double_body.displacement.stern_pressure)


def _carried_over(base: Base, old: SurfaceGrid, new: SurfaceGrid) -> Base:
    """Onto a grid with another number of strips behind the transom."""
    columns, strips = new.plan.cells
    before, after = old.plan.transom_strips, new.plan.transom_strips
    own = strips - new.plan.inner_strips
    old_own = np.where(
        own >= after, own - after + before, np.where(own < 0, own, own * before // max(after, 1))
    )
    cells = old.plan.numbers[columns, old_own + old.plan.inner_strips]
    return Base(base.velocities[cells], base.heights[cells])
