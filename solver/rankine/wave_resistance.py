"""The blend of the wave pattern's resistance with the pressure integral. Lengths are on Lpp.

Drag areas are for both sides, over rho U^2 / 2. Autograd can follow all of it.
"""

import autograd.numpy as np

from ...geometry.arrays import Floats
from .linear_flow import Waves

# Between these Froude numbers the pressure integral takes over. At the first, its error from the grid is as large
# as the wave resistance of ordinary hulls. At the second it is a small part of it.
PATTERN_ONLY, PRESSURE_ONLY = 0.2, 0.35
_ROUNDING = (
    0.05  # of the pattern's resistance: the width over which the larger estimate takes over from the other
)


def dead_water_loss(waves: Waves, fn: float) -> Floats:
    """The part of a wet transom's drag that goes into eddies, and so is in no wave: its suction on its wet area."""
    grid, plan, separation = waves.grid, waves.grid.plan, waves.grid.separation
    if separation is None:
        return np.array(0.0)
    return 4 / fn**2 * separation.suction * np.sum(separation.depth * grid.widths[plan.stern, plan.transom])


def pressure_weight(fn: float, speeds: tuple[float, float] = (PATTERN_ONLY, PRESSURE_ONLY)) -> float:
    """How far the pressure integral is trusted, from 0 to 1. It does not depend on the shape."""
    place = min(max((fn - speeds[0]) / (speeds[1] - speeds[0]), 0.0), 1.0)
    return place**2 * (3 - 2 * place)


def blended(cuts: Floats, transom: Floats, pressure: Floats, weight: float) -> Floats:
    """From the pattern's drag to the pressure integral, which also has the waves that break or are too short for
    the grid. The hull must supply the energy in the cuts, so a pressure integral below that is raised to it."""
    larger = (cuts + pressure + np.sqrt((pressure - cuts) ** 2 + (_ROUNDING * cuts) ** 2)) / 2
    return (1 - weight) * (cuts + transom) + weight * larger
