"""The wake behind a hull: sinks where it grows thinner, and slower water at the surface.

Lengths are on Lpp, speeds on U. Each place that sheds boundary layer starts a strand that runs straight aft.
"""

from collections.abc import Callable
from dataclasses import dataclass

import autograd.numpy as np
import numpy
from autograd.extend import defvjp_argnums, primitive
from autograd.tracer import getval

from ...geometry.arrays import Floats
from ..kernels.images import Images, in_pairs
from ..kernels.point_sources import PairByPair

# The distance over which a stern's pressure fades, as that of a source does: about half a ship's beam.
_RECOVERY = 0.06
_SINKS, _SINK_GROWTH = 12, 1.2  # on a strand, from one layer thickness long: they reach 40 thicknesses aft
_FIRST_DEFICIT = 0.6  # at the axis of a Gaussian wake that has a turbulent layer's H of 1.43: 2 (1 - 1 / H)
# A round wake's eddy viscosity over its deficit and its radius at 1 / e. Tennekes and Lumley (1972) give 1 / 14.1
# on the radius at 1 / sqrt(e).
_EDDY_VISCOSITY = 1 / (2**0.5 * 14.1)
_WIDEST = 5.0  # first radii beside the strands, beyond which the deficit is nothing


@dataclass(frozen=True, eq=False)
class Wake:
    """The strands leave the hull at (k, 3) `origins`, and their axes lie `offsets` off it.

    Each lacks the volume flux `displacement` at first, and `far_momentum` in the end, when its H has fallen to 1.
    `thickness` is that of the layer. They come from `hull_sides` sides of one hull.
    """

    origins: Floats
    offsets: Floats
    displacement: Floats
    far_momentum: Floats
    thickness: float
    hull_sides: int = 1

    def velocities(self, points: Floats, images: Images) -> Floats:
        """(m, 3), of the sinks. Each fills a ball, so that a panel nearby sees no singularity."""
        steps = self.thickness * _SINK_GROWTH ** numpy.arange(_SINKS)
        ends = numpy.append(0, numpy.cumsum(steps))
        places = (self.origins + self.offsets)[:, None] + numpy.outer(ends[1:] - steps / 2, (1, 0, 0))
        fluxes = (self.displacement - self.far_momentum)[:, None] * numpy.diff(
            _remaining(ends[:-1]), append=0
        )
        radii, (copies, twins) = numpy.tile(steps, len(self.origins)), in_pairs(images)
        return sum(
            weight
            * numpy.array(signs)
            * _of_balls(
                radii,
                twins,
                (points - numpy.array(shift)) * numpy.array(signs),
                np.reshape(places, (-1, 3)),
                np.ravel(fluxes),
            )
            for signs, shift, weight in copies
        )

    def at_surface(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The water's speed over the outer flow's, and its eddy viscosity. Each strand's deficit is Gaussian."""
        first_radius = np.sqrt(4 / self.hull_sides * np.sum(self.displacement) / (np.pi * _FIRST_DEFICIT))
        near = getval(y) < getval(np.max(self.origins[:, 1]) + _WIDEST * first_radius)
        near &= getval(y) > getval(np.min(self.origins[:, 1]) - _WIDEST * first_radius)
        near &= getval(x) > getval(np.min(self.origins[:, 0]) - _WIDEST * first_radius)
        aft, aside = x[near, None] - self.origins[:, 0], y[near, None]
        behind = np.maximum(aft, 0)
        growth = 1 + 6 * _EDDY_VISCOSITY * _FIRST_DEFICIT / first_radius * behind
        squared_radii = first_radius**2 * np.exp(2 / 3 * np.log(growth))
        fluxes = self.far_momentum + (self.displacement - self.far_momentum) * _remaining(behind)
        depths = np.minimum(self.origins[:, 2], 0)
        # Four strands: this one, its twin to port, and their images, since no deficit crosses the surface.
        bells = sum(
            2 * np.exp(-(np.square(aside + side * self.origins[:, 1]) + depths**2) / squared_radii)
            for side in (-1, 1)
        )
        begun = (1 + np.tanh(np.clip(aft / first_radius, -20, 20))) / 2
        parts = begun * fluxes * bells / (np.pi * squared_radii)
        deficits, viscosities = (
            np.concatenate([np.zeros(1), np.sum(each, axis=1)])[near * numpy.cumsum(near)]
            for each in (parts, _EDDY_VISCOSITY * parts * np.sqrt(squared_radii))
        )
        return 1 - deficits, viscosities


def _remaining(distances: Floats) -> Floats:
    return 1 / np.square(1 + distances / _RECOVERY)


def _balls(radii: Floats, twins: bool, points: Floats, centres: Floats) -> PairByPair:
    return PairByPair(points.T, numpy.vstack([centres.T, numpy.ones(len(radii)), radii**2]), twins)


@primitive
def _of_balls(radii: Floats, twins: bool, points: Floats, centres: Floats, fluxes: Floats) -> Floats:
    return _balls(radii, twins, points, centres).velocities(fluxes / (4 * np.pi))


def _of_balls_vjp(
    wanted: tuple[int, ...], _: Floats, arguments: tuple, __: dict
) -> Callable[[Floats], list[Floats]]:
    balls, strengths = _balls(*arguments[:4]), arguments[4] / (4 * np.pi)

    def pull(weights: Floats) -> list[Floats]:
        gradients = (*balls.gradients(strengths, weights), balls.transposed(weights) / (4 * np.pi))
        return [gradients[place - 2] for place in wanted]

    return pull


defvjp_argnums(_of_balls, _of_balls_vjp)
