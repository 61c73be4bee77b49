"""The main dimensions, scaled about the fore perpendicular, the centreplane and the waterline."""

from typing import Literal

from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..settings import Range
from .blending import along_axis
from .frozen import AroundAppendage
from .shape_change import Freedom, LinearChange, Variable
from .twin_hulls import OneHullChangeSettings


class Scaling(LinearChange):
    """`length`, `beam` and `draft` are ratios to the parent's. The freeboard scales with the draft."""

    moves_whole_ship = True

    def __init__(self, settings: "ScalingSettings") -> None:
        bounds = {"length": settings.length, "beam": settings.beam, "draft": settings.draft}
        self.variables = tuple(Variable(name, *ratios, start=1.0) for name, ratios in bounds.items())
        if min(variable.lower for variable in self.variables) <= 0.0:
            raise InputError(
                "The bounds of 'scaling' are ratios to the parent, such as [0.95, 1.05]. Correct them."
            )

    def is_held_by(self, freedom: Freedom) -> bool:
        return not isinstance(freedom, AroundAppendage)

    def basis(self, points: Floats) -> sparse.csr_array:
        return sparse.hstack([along_axis(points[:, [axis]], axis) for axis in range(3)], format="csr")


class ScalingSettings(OneHullChangeSettings):
    """Scales the length, the beam and the draft."""

    kind: Literal["scaling"] = "scaling"
    length: Range = (1.0, 1.0)
    """Bounds of the length, as a ratio to the parent's."""
    beam: Range = (0.95, 1.05)
    """Bounds of the beam, as a ratio to the parent's."""
    draft: Range = (0.95, 1.05)
    """Bounds of the draft and the freeboard, as a ratio to the parent's."""

    def lay_out(self, hull: Hull) -> Scaling:
        return Scaling(self)
