"""The distance between a catamaran's hulls. They keep their shape, and a bridge deck stretches between them."""

from typing import Literal

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import hydrostatics
from ..settings import Range
from .blending import along_axis
from .shape_change import Freedom, LinearChange, ShapeSettings, Variable
from .twin_hulls import STEEPEST_STRETCH, TwinHulls

LEAST_GAP = 0.1
"""Of the parent's: the least distance of any point of a catamaran from the vessel's centreplane."""
_USUAL_CHANGE = 0.2  # of the spacing


class Spacing(LinearChange):
    """`distance` is the spacing in metres."""

    counts_for_fairness = False

    def __init__(self, hull: Hull, bounds: Range | None) -> None:
        self._twin = twin = TwinHulls.of(hull)
        start = hydrostatics(hull).spacing or 0.0
        stretch = STEEPEST_STRETCH if np.isfinite(twin.parting.wet_deck) else 1.0
        nearest = start - 2 * (1 - LEAST_GAP) * twin.gap / stretch
        lower, upper = bounds or (max((1 - _USUAL_CHANGE) * start, nearest), (1 + _USUAL_CHANGE) * start)
        if lower < nearest:
            raise InputError(
                f"The hulls of {hull.name} have a spacing of {start:.4g} m, and cannot come nearer than "
                f"{nearest:.4g} m. Raise the lower bound of the 'distance' of 'spacing', which is in metres."
            )
        self.variables = (Variable("distance", lower, upper, start, "m"),)

    def is_held_by(self, freedom: Freedom) -> bool:
        """Frozen parts keep their shape, and go with their hull."""
        return False

    def basis(self, points: Floats) -> sparse.csr_array:
        return along_axis(self._twin.outboard(points)[:, None] / 2, 1)


class SpacingSettings(ShapeSettings):
    """Moves the hulls of a catamaran apart or together."""

    kind: Literal["spacing"] = "spacing"
    distance: Range | None = None
    """Bounds of the spacing in metres. By default within 20 % of the parent's."""

    def build(self, hull: Hull) -> Spacing:
        if not hull.is_catamaran:
            raise InputError(
                f"{hull.name} is no catamaran, so it has no spacing to change. Remove the shape change 'spacing', "
                "or make a catamaran with the key 'spacing' under [hull]."
            )
        return Spacing(hull, self.distance)
