"""Between the outer flow and the boundary layer: what each is given by the other."""

from dataclasses import dataclass

from ...geometry.arrays import Floats
from ..free_surface.transom import SternFlow
from ..kernels.images import Images
from ..linear_system.equations import Equations, normal_flow
from ..linear_system.panel_system import STREAM
from ..viscous.boundary_layer import Layer, solve_layer
from ..viscous.displacement import Displacement
from ..viscous.wake import Wake
from .wetted_hull import WettedHull

# A thicker layer speeds the outer flow up, which thins the layer again, so a whole step overshoots.
RELAXATION = 0.8


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The boundary condition of the hull's panels, and what else the outer flow must know of a boundary layer."""

    on_hull: Equations
    wake: Wake | None = None
    stern_flow: SternFlow | None = None

    def onset(self, points: Floats, images: Images) -> Floats:
        """The velocity that the unknown sources add to."""
        return STREAM if self.wake is None else STREAM + self.wake.velocities(points, images)


def surroundings_of(
    hull: WettedHull, displacement: Displacement | None = None, reynolds: float | None = None
) -> Surroundings:
    if displacement is None or reynolds is None:
        return Surroundings(normal_flow(hull.sources.normals))
    on_hull = normal_flow(hull.sources.normals, displacement.outflow)
    return Surroundings(
        on_hull, displacement.wake(reynolds), SternFlow(displacement.stern_head, displacement.stern_pressure)
    )


def layer_on(hull: WettedHull, velocities: Floats, reynolds: float) -> tuple[Layer, Displacement]:
    layer = solve_layer(hull.cells, velocities, reynolds)
    return layer, Displacement.of(
        layer, hull.waterlines[0][-2:] if hull.transom is None else hull.transom.outline
    )
