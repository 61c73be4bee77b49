"""A thousand local variables that move the surface along its normal (Heimann, section 4).

They are the control points of a cubic B-spline over the stations and the diagonals of the lines plan, each moving
along the mean normal of the surface that it covers. So every design is curvature-continuous, whatever the patches.
The centreplane, the water surface and the baseline stay where they are, so a level keel and a flat bottom stay so.
"""

from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..hydrostatics import hydrostatics
from ..mesh.triangles import area_vectors
from ..settings import Range
from .blending import (
    SoftBox,
    along_axis,
    even_splines,
    main_dimensions,
    off_waterline,
    row_products,
    smooth_step,
)
from .region import Region
from .shape_change import LinearChange, Variable
from .twin_hulls import OneHullChangeSettings

_DIAGONAL = 0.6  # how far a diagonal falls for each metre outboard
_KEEL_FADE = 0.06  # of the beam: the shift in y grows from nothing at the centreplane over about this
_BASELINE_FADE = 0.25  # of the draft: the shift in z grows from nothing at the baseline over about this
_TOPSIDE_FADE = 1.0  # of the draft: the change dies away over this height above the water


class NormalShifts(LinearChange):
    """`n_C_R` is the outward shift in metres at station C from the bow and diagonal R from the keel."""

    def __init__(self, hull: Hull, settings: "NormalShiftsSettings") -> None:
        self._size = size = main_dimensions(hull)
        self._box = SoftBox.of(settings.region, hull, size * [0.08, 0.15, 0.4])
        self._baseline = -hydrostatics(hull).draft
        self._counts = settings.columns, settings.rows
        corners = hull.vertices[hull.triangles]
        centres, normals = corners.mean(axis=1), area_vectors(corners)
        areas = np.linalg.norm(normals, axis=1)
        # A deck or a transom would turn the mean normal of the side next to it.
        end_faces = np.maximum(
            normals[:, 0] * (centres[:, 0] > 0.97 * hull.lpp), normals[:, 2] * (centres[:, 2] > 0)
        )
        moving = (self._fade(centres) > 1e-3) & (end_faces < 0.9 * areas)
        wetted = moving & (centres[:, 2] < 0.0)
        if wetted.sum() < 3:
            raise InputError("The region of 'normal_shifts' holds no wetted part of the hull. Correct it.")
        places = self._chart(centres[wetted])
        self._first, self._step = places.min(axis=0), np.ptp(places, axis=0) / (np.array(self._counts) - 1)
        cover = self._splines(centres[moving]).T
        area = cover @ areas[moving]
        self._used = np.flatnonzero(area > 0.0)
        self._normals = (cover @ normals[moving])[self._used]
        self._normals /= np.linalg.norm(self._normals, axis=1, keepdims=True).clip(min=1e-300)
        positions = (cover @ (centres * areas[:, None])[moving])[self._used] / area[self._used, None]
        lower, upper = (bound * float(size[1]) for bound in settings.move)
        self.variables = tuple(
            Variable(
                f"n_{node // settings.rows + 1}_{node % settings.rows + 1}", lower, upper, 0.0, "m", (x, y, z)
            )
            for node, (x, y, z) in zip(self._used.tolist(), positions.tolist(), strict=True)
        )

    def basis(self, points: Floats) -> sparse.csr_array:
        splines, weights = self._splines(points)[:, self._used], self._weights(points)
        x, y, z = (
            along_axis(
                sparse.diags_array(weights[:, a]) @ splines @ sparse.diags_array(self._normals[:, a]), a
            )
            for a in range(3)
        )
        return x + y + z

    def displacement(self, values: Floats, points: Floats) -> Floats:
        shifts = np.zeros((self._counts[0] * self._counts[1], 3))
        shifts[self._used] = values[:, None] * self._normals
        return self._weights(points) * (self._splines(points) @ shifts)

    def _chart(self, points: Floats) -> Floats:
        """x, and a coordinate that grows round a section from the keel and hardly at all above the water."""
        _, beam, draft = self._size
        x, y, z = points.T
        height = np.minimum(z, 0.0) + 0.2 * draft * np.tanh(np.maximum(z, 0.0) / (0.2 * draft))
        return np.column_stack([x, height + _DIAGONAL * np.hypot(y, _KEEL_FADE * beam)])

    def _splines(self, points: Floats) -> sparse.csr_array:
        places = self._chart(points)
        along, around = (
            even_splines(places[:, k], self._first[k], self._step[k], self._counts[k]) for k in (0, 1)
        )
        return row_products(along, around)

    def _fade(self, points: Floats) -> Floats:
        return self._box.within(points) * (1.0 - smooth_step(points[:, 2] / (_TOPSIDE_FADE * self._size[2])))

    def _weights(self, points: Floats) -> Floats:
        _, beam, draft = self._size
        _, y, z = points.T
        off_baseline = -np.expm1(-(((z - self._baseline) / (_BASELINE_FADE * draft)) ** 2))
        axes = np.ones(len(points)), np.tanh(y / (_KEEL_FADE * beam)), off_waterline(z, draft) * off_baseline
        return np.column_stack(axes) * self._fade(points)[:, None]


class NormalShiftsSettings(OneHullChangeSettings):
    """Many local variables that push the wetted surface in or out. For algorithms with adjoint gradients."""

    kind: Literal["normal_shifts"] = "normal_shifts"
    region: Region = Region()
    """The part of the hull that moves."""
    columns: int = Field(64, ge=2, le=200)
    """Variables along the region."""
    rows: int = Field(18, ge=2, le=60)
    """Variables round the fullest section, from the keel to the waterline."""
    move: Range = (-0.08, 0.08)
    """Bounds of each outward shift, in fractions of the beam."""

    def lay_out(self, hull: Hull) -> NormalShifts:
        return NormalShifts(hull, self)
