"""The flow round a hull and its image above the water, with or without a boundary layer.

Lengths are on Lpp, speeds on U.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import autograd.numpy as np
from autograd.tracer import getval, isbox

from ...geometry.arrays import Floats
from ..free_surface.surface_condition import Base
from ..free_surface.surface_grid import SurfaceGrid
from ..kernels.images import Images, between_walls
from ..kernels.influence import Influence
from ..kernels.sources import Sources, flatten, joined
from ..linear_system.equations import followed_by, normal_flow
from ..linear_system.panel_system import (
    STREAM,
    TOLERANCE,
    Solved,
    Start,
    induced_velocities,
    influence_of,
    solve_system,
)
from ..tracing import carrying
from ..viscous.boundary_layer import Layer
from ..viscous.displacement import Displacement
from .coupling import RELAXATION, Surroundings, layer_on, surroundings_of
from .wetted_hull import WettedHull

_MISFIT = 2e-3  # of the layer's outflow, which moves the drag by about a tenth of its own size
_MOST_COUPLINGS = 40  # a slender hull takes 4, and a full one 10
# For a design, however little it differs from its parent: a count that changed would make its drag jump.
_LEAST_COUPLINGS = 3


@dataclass(frozen=True, eq=False)
class DoubleBody:
    """`displacement` is what the flow was solved with, and `layer` is what grows in it.

    `relaxation` is the step with which the two converged. A blunt stern needs a short one.
    """

    hull: WettedHull
    sources: Sources
    strengths: Floats
    solved: Solved
    surroundings: Surroundings
    images: Images
    displacement: Displacement | None = None
    layer: Layer | None = None
    relaxation: float = RELAXATION

    @property
    def hull_velocities(self) -> Floats:
        return self.solved.velocities[: len(self.hull.faces)]

    @property
    def panel_error(self) -> Floats:
        """The pressure drag that the layer does not account for. It should be zero, and the waves' flow shares it."""
        drag = self.hull.dynamic_loads(self.hull_velocities)[0]
        return drag if self.layer is None else drag - self.layer.pressure_drag

    def base(self, grid: SurfaceGrid, fn: float) -> Base:
        """Dawson's base flow. Behind a transom it is the flow along a guessed hollow instead."""
        plan = grid.plan
        heights = np.zeros(plan.count)
        points = grid.points(heights)
        induced = induced_velocities(self.sources, points, self.strengths, self.images)
        velocities = self.surroundings.onset(points, self.images) + induced
        if grid.separation is None:
            return Base(velocities, heights)
        columns, (behind, strips) = plan.cells[0], plan.behind_transom
        hollow = grid.separation.hollow(grid.x[:, None], np.pi / 2 * fn**2)
        heights = np.where(behind, hollow[columns, strips], 0.0)
        # Bernoulli's speed; the floor keeps the guess moving where the hollow's tangent overshoots.
        speeds = np.sqrt(np.maximum(1 - 2 * heights / fn**2, 0.25))
        return Base(np.where(behind[:, None], speeds[:, None] * STREAM, velocities), heights)


class DoubleBodySystem:
    """One hull's panels, to be solved in any surroundings."""

    def __init__(self, hull: WettedHull, depth: float | None = None) -> None:
        self._images = between_walls(depth)
        self.hull, self._sources, self._behind = hull, hull.sources, None
        if hull.transom is not None:
            trailing = hull.transom.trailing_quads()
            self._behind = flatten(trailing[flatten(getval(trailing)).areas > 1e-12])
            self._sources = joined(hull.sources, self._behind)
        self._influence: Influence = influence_of(self._sources, self._sources.centres, self._images)

    @cached_property
    def inviscid(self) -> DoubleBody:
        return self.solve(surroundings_of(self.hull), None)

    def solve(self, surroundings: Surroundings, start: Start | None) -> DoubleBody:
        sources, equations = self._sources, surroundings.on_hull
        if self._behind is not None:
            equations = followed_by(equations, normal_flow(self._behind.normals))
        onset = surroundings.onset(sources.centres, self._images)
        solved, strengths = solve_system(
            sources, sources.centres, equations, start, TOLERANCE, onset=onset, influence=self._influence
        )
        return DoubleBody(self.hull, sources, strengths, solved, surroundings, self._images)


def solve_double_body(
    system: DoubleBodySystem, reynolds: float | None, like: DoubleBody | None
) -> DoubleBody:
    """With a Reynolds number, the flow and its boundary layer are solved in turn until they agree.

    They start from `like`. If autograd traces the hull, that must be its own solution.
    """
    hull, start = system.hull, (like or system.inviscid).solved.start
    if reynolds is None:
        return system.solve(surroundings_of(hull), start) if like else system.inviscid

    def coupled(displacement: Displacement) -> tuple[DoubleBody, Displacement]:
        nonlocal start
        body = system.solve(surroundings_of(hull, displacement, reynolds), start)
        start = body.solved.start
        layer, wanted = layer_on(hull, body.hull_velocities, reynolds)
        return replace(body, displacement=displacement, layer=layer), wanted

    given = (
        like.displacement.on(hull.cells)
        if like and like.displacement
        else layer_on(hull, system.inviscid.hull_velocities, reynolds)[1]
    )
    body, wanted = coupled(given)
    relaxation = like.relaxation if like else RELAXATION
    # As many steps as leave the same error as the least number of ordinary ones.
    least = round(_LEAST_COUPLINGS * np.log(1 - RELAXATION) / np.log(1 - relaxation)) if like else 0
    if isbox(hull.points):
        for _ in range(least):
            body, wanted = coupled(
                given.mixed((body.displacement or given).towards(wanted, relaxation), carrying)
            )
        return replace(body, relaxation=relaxation)
    misfit = given.misfit(wanted)
    for count in range(_MOST_COUPLINGS):
        if misfit <= _MISFIT and count >= least:
            return replace(body, relaxation=relaxation)
        given = given.towards(wanted, relaxation)
        body, wanted = coupled(given)
        before, misfit = misfit, given.misfit(wanted)
        # Only an overshoot makes the misfit fall by less than half of the step.
        relaxation *= (
            0.7 if misfit > max((1 - relaxation / 2) * before, _MISFIT) and relaxation > 0.2 else 1.0
        )
    return replace(body, solved=replace(body.solved, converged=False))
