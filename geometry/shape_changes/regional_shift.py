"""Stations slide toward or away from a fixed one, within a part of the length (Nizam, 3.3.2).

His equation 3.17 is two half sine waves with a kink where they meet. Here one is blended into the other
around that fixed station.
"""

from typing import Literal

import numpy as np

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import hydrostatics
from ..settings import Range
from .blending import Stretch, smooth_step
from .shape_change import ShapeChange, Variable
from .twin_hulls import OneHullChangeSettings


class RegionalShift(ShapeChange):
    """`amplitude` is the largest shift toward the station at `fixed_station`, both in fractions of Lpp."""

    def __init__(self, hull: Hull, settings: "RegionalShiftSettings") -> None:
        first, last = settings.along
        lower, upper = settings.fixed_station or (first + 0.3 * (last - first), first + 0.7 * (last - first))
        if not 0.0 <= first < lower <= upper < last <= 1.0:
            raise InputError(
                "A regional shift needs 'along' within [0, 1] and 'fixed_station' inside it. Correct the study."
            )
        parent = hydrostatics(hull)
        end = parent.waterline_start + parent.lwl if last == 1.0 else last * hull.lpp
        self._stretch = Stretch(first * hull.lpp, end, (first == 0.0, last == 1.0))
        self._lpp = hull.lpp
        self.variables = (
            Variable("amplitude", *settings.amplitude, unit="Lpp"),
            Variable("fixed_station", lower, upper, start=(lower + upper) / 2, unit="Lpp"),
        )

    def displacement(self, values: Floats, points: Floats) -> Floats:
        amplitude, station = values * self._lpp
        t, weight = self._stretch(points[:, 0])
        fixed = np.clip(self._stretch(np.array([station]))[0], 0.05, 0.95)
        ahead, behind = np.sin(np.pi * t / fixed), -np.sin(np.pi * (t - fixed) / (1.0 - fixed))
        blend = smooth_step((t - fixed) / np.minimum(fixed, 1.0 - fixed) + 0.5)
        shift = np.zeros(points.shape)
        shift[:, 0] = amplitude * (ahead + blend * (behind - ahead)) * weight
        return shift


class RegionalShiftSettings(OneHullChangeSettings):
    """Reshapes a part of the sectional area curve by sliding stations toward or away from a fixed one."""

    kind: Literal["regional_shift"] = "regional_shift"
    along: Range = (0.0, 0.5)
    """The part that changes, in fractions of Lpp aft of the fore perpendicular."""
    amplitude: Range = (-0.03, 0.03)
    """Bounds of the largest shift toward the fixed station, in fractions of Lpp."""
    fixed_station: Range | None = None
    """Bounds of the station that stays, in fractions of Lpp. By default the middle 40 % of the part."""

    def lay_out(self, hull: Hull) -> RegionalShift:
        return RegionalShift(hull, self)
