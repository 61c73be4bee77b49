"""The turbulent boundary layer's closure relations, after Green, Weeks and Brooman (1973).

H is the shape factor, the displacement thickness over the momentum thickness. H1 is Head's shape factor: the
layer's volume flux over the edge speed and the momentum thickness.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

_jitable = register_jitable(error_model="numpy", _nrt=False)  # plain functions, which kernels may call too

_LEAST_TURBULENT = 320.0  # the lowest Reynolds number of momentum thickness in turbulent flow (Preston 1958)
SEPARATING = 2.4  # the shape factor at which Head's method is taken to separate (Cebeci and Bradshaw 1977)


@_jitable
def plate_values(reynolds: float) -> tuple[float, float]:
    """A flat plate's skin friction coefficient and H, at a Reynolds number on the momentum thickness."""
    friction = 0.01013 / (np.log10(max(reynolds, _LEAST_TURBULENT)) - 1.02) - 0.00075
    return friction, 1 / (1 - 6.55 * np.sqrt(friction / 2))


@_jitable
def skin_friction(shape: float, plate_friction: float, plate_shape: float) -> float:
    """The wall's shear stress over the dynamic pressure at the layer's edge."""
    return max(plate_friction * (0.9 / (shape / plate_shape - 0.4) - 0.5), 0.0)


@_jitable
def heads_shape(shape: Any) -> Any:
    """Of a number or of an array."""
    return 3.15 + 1.72 / (shape - 1) - 0.01 * (shape - 1) ** 2


@_jitable
def entrainment(shape: float, friction: float) -> float:
    """The speed at which outer water enters a layer in equilibrium, over the edge speed."""
    pressure_gradient = 1.25 / shape * (friction / 2 - ((shape - 1) / (6.432 * shape)) ** 2)
    return heads_shape(shape) * (friction / 2 - (shape + 1) * pressure_gradient)
