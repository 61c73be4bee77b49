"""Lackenby's shift of the stations to a given prismatic coefficient and centre of buoyancy.

In each body the shift is a parabola that is zero at the end of the waterline and at the parallel middle body.
The two parabolas' heights are solved from the sectional area curve, rather than by his first-order formulas.
"""

from typing import Literal

import numpy as np

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import hydrostatics, section_properties
from ..mesh.triangles import clip
from ..settings import Range
from .blending import Stretch
from .shape_change import ShapeChange, Variable
from .twin_hulls import OneHullChangeSettings

_PARALLEL = 0.998  # of the largest section's area


class Lackenby(ShapeChange):
    """`cp` is on Lwl. `lcb` is in per cent of Lwl forward of the middle of the waterline."""

    def __init__(self, hull: Hull, settings: "LackenbySettings") -> None:
        self._parent = parent = hydrostatics(hull)
        bow, stern = parent.waterline_start, parent.waterline_start + parent.lwl
        parallel = parent.stations[parent.section_areas >= _PARALLEL * parent.midship_area]
        first, last = np.clip(parallel[[0, -1]], bow + 0.15 * parent.lwl, stern - 0.15 * parent.lwl)
        self._bodies = Stretch(bow, first, (True, False)), Stretch(last, stern, (False, True))
        self._walls = np.linspace(parent.stations[0], parent.stations[-1], 801)
        wetted, _ = clip(hull.vertices[hull.triangles], 2, 0.0)
        self._areas = section_properties(wetted, (self._walls[1:] + self._walls[:-1]) / 2)[0]
        cp = settings.cp or parent.cp + np.array(settings.cp_change)
        lcb = settings.lcb or parent.lcb_percent + np.array(settings.lcb_change)
        self.variables = (
            Variable("cp", float(cp[0]), float(cp[1]), start=parent.cp),
            Variable("lcb", float(lcb[0]), float(lcb[1]), start=parent.lcb_percent, unit="% Lwl"),
        )
        nearest = [float(np.clip(v.start, v.lower, v.upper)) for v in self.variables]
        if not (np.diff(self._walls + self._parabolas(self._walls) @ self._heights(*nearest)) > 0.0).all():
            raise InputError(
                f"Lackenby's shift cannot reach Cp {nearest[0]:.3f} with the LCB at {nearest[1]:.2f} % of Lwl, as "
                f"stations would pass each other. The parent has {parent.cp:.3f} and {parent.lcb_percent:.2f} % "
                "forward of midships. Bring the bounds nearer to these."
            )

    def displacement(self, values: Floats, points: Floats) -> Floats:
        shift = np.zeros(points.shape)
        shift[:, 0] = self._parabolas(points[:, 0]) @ self._heights(*values)
        return shift

    def _parabolas(self, x: Floats) -> Floats:
        return np.column_stack([t * (1.0 - t) * weight for t, weight in (body(x) for body in self._bodies)])

    def _heights(self, cp: float, lcb: float) -> Floats:
        """Newton's method on the volume and moment of slices whose walls slide."""
        parent, shapes, areas = self._parent, self._parabolas(self._walls), self._areas
        volume, moment = areas @ np.diff(self._walls), areas @ np.diff(self._walls**2) / 2
        centre = moment / volume - (lcb - parent.lcb_percent) * parent.lwl / 100.0
        wanted = volume * cp / parent.cp * np.array([1.0, centre])
        heights = np.zeros(2)
        for _ in range(6):
            walls = self._walls + shapes @ heights
            reached = areas @ np.diff(np.column_stack([walls, walls**2 / 2]), axis=0)
            jacobian = np.array([areas @ np.diff(rate, axis=0) for rate in (shapes, walls[:, None] * shapes)])
            heights += np.linalg.lstsq(jacobian, wanted - reached)[0]
        return heights


class LackenbySettings(OneHullChangeSettings):
    """Slides the stations to a prismatic coefficient and a centre of buoyancy, keeping the middle body."""

    kind: Literal["lackenby"] = "lackenby"
    cp_change: Range = (-0.02, 0.02)
    """Bounds of the prismatic coefficient, less the parent's."""
    lcb_change: Range = (-1.0, 1.0)
    """Bounds of the centre of buoyancy's move forward, in per cent of Lwl."""
    cp: Range | None = None
    """Bounds of the prismatic coefficient itself, in place of 'cp_change'. Two equal numbers set it."""
    lcb: Range | None = None
    """Bounds of the centre of buoyancy in per cent of Lwl forward of midships, in place of 'lcb_change'."""

    def lay_out(self, hull: Hull) -> Lackenby:
        return Lackenby(hull, self)
