"""All stations of the forebody and of the afterbody slide lengthwise (Nizam, 3.3.1).

Nizam moves each column of his panel grid by a fraction of the local spacing. Here the shift is half a sine wave
over each body, so that it does not depend on a grid and has no step amidships.
"""

from typing import Literal

import numpy as np
from scipy import sparse

from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import hydrostatics
from ..settings import Range
from .blending import Stretch, along_axis
from .shape_change import LinearChange, Variable
from .twin_hulls import OneHullChangeSettings


class GlobalShift(LinearChange):
    """`fore` and `aft` are the largest shifts toward that end, in fractions of Lpp. Positive makes it fuller."""

    def __init__(self, hull: Hull, settings: "GlobalShiftSettings") -> None:
        parent = hydrostatics(hull)
        bow, middle, stern = parent.waterline_start + parent.lwl * np.array([0.0, 0.5, 1.0])
        self._bodies = Stretch(bow, middle, (True, False)), Stretch(middle, stern, (False, True))
        self._lpp = hull.lpp
        self.variables = (
            Variable("fore", *settings.fore, unit="Lpp"),
            Variable("aft", *settings.aft, unit="Lpp"),
        )

    def basis(self, points: Floats) -> sparse.csr_array:
        shapes = [np.sin(np.pi * t) * weight for t, weight in (body(points[:, 0]) for body in self._bodies)]
        return along_axis(self._lpp * np.column_stack([-shapes[0], shapes[1]]), 0)


class GlobalShiftSettings(OneHullChangeSettings):
    """Slides the stations of the forebody and the afterbody toward their ends or toward midships."""

    kind: Literal["global_shift"] = "global_shift"
    fore: Range = (-0.02, 0.02)
    """Bounds of the forebody's largest shift toward the bow, in fractions of Lpp."""
    aft: Range = (-0.02, 0.02)
    """Bounds of the afterbody's largest shift toward the stern, in fractions of Lpp."""

    def lay_out(self, hull: Hull) -> GlobalShift:
        return GlobalShift(hull, self)
