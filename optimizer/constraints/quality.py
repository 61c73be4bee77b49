"""Nestoras's checks on the quality of a design (5.1.4.3): a sound waterline, and no hollow bilge.

A parametric hull checks its own control curves. A hull that is moved has none, so its shape is checked
instead.
"""

from typing import Literal

import numpy as np
from scipy import sparse

from ...geometry.arrays import Floats
from ...geometry.hydrostatics import waterline_segments
from ...geometry.mesh.triangles import clip, slices
from ..space import Design, DesignSpace
from .constraint import Constraint, ConstraintSettings, ConstraintValues, OfOneHull

_WATERLINE_BULGE = 0.01


class FamilyCheck(Constraint):
    scale = 0.01

    def __init__(self, name: str) -> None:
        self.name = name

    def margins(self, design: Design) -> ConstraintValues:
        assert design.space.family is not None
        margin = design.space.family.checks(design.family_values)[self.name]
        return ConstraintValues(np.array([margin]), lambda: sparse.csr_array((1, len(design.values))))


class Waterline(Constraint):
    """The waterline is nowhere over 1 % wider than at the station where the parent's is widest."""

    name = "waterline"
    unit = "m"

    def __init__(self, space: DesignSpace) -> None:
        hull = space.parent
        line = waterline_segments(hull.vertices[hull.triangles], hull.lpp).reshape(-1, 3)
        widest = line[line[:, 1] > (1 - 1e-3) * line[:, 1].max(), 0]
        stations = np.append(
            np.linspace(line[:, 0].min(), line[:, 0].max(), 41), np.mean([widest.min(), widest.max()])
        )
        self._points = line[np.abs(line[:, 0] - stations[:, None]).argmin(axis=1)]
        self._weights = np.column_stack([-np.eye(41), np.full(41, 1 + _WATERLINE_BULGE)])
        self.scale = line[:, 1].max() / 100

    def margins(self, design: Design) -> ConstraintValues:
        change = design.space.change
        return ConstraintValues(
            self._weights @ design.move(self._points)[:, 1],
            lambda: sparse.csr_array(self._weights @ change.jacobian(design.values, self._points)[1::3]),
        )


class Fullness(Constraint):
    """No section is finer than the triangle between its keel and its waterline, or than the parent's if
    that is.
    """

    name = "fullness"
    unit = "m2"

    def __init__(self, space: DesignSpace) -> None:
        hull = space.parent
        wetted, _ = clip(hull.vertices[hull.triangles], 2, 0.0)
        stations = np.linspace(0, hull.lpp, 21)[1:-1]
        segments, station = slices(wetted, 0, stations)
        self._points = segments.reshape(-1, 3)
        self._station = np.repeat(station, 2)
        sections = [np.flatnonzero(self._station == index) for index in np.unique(station)]
        self._keels = np.array([own[self._points[own, 2].argmin()] for own in sections])
        self._tops = np.array([own[(self._points[own] @ (0, 1e-6, 1)).argmax()] for own in sections])
        self._floor = np.minimum(self._excess(self._points), 0.0)
        self.scale = space.parent_hydrostatics.midship_area / 100

    def _excess(self, points: Floats) -> Floats:
        """Each section's area beyond its triangle's."""
        (y0, y1), (z0, z1) = points[:, 1].reshape(-1, 2).T, points[:, 2].reshape(-1, 2).T
        areas = np.bincount(self._station[::2], (y0 + y1) * (z1 - z0))[self._station[self._keels]]
        return areas - points[self._tops, 1] * (points[self._tops, 2] - points[self._keels, 2])

    def margins(self, design: Design) -> ConstraintValues:
        moved = design.move(self._points)

        def jacobian() -> sparse.csr_array:
            # The excess is quadratic in the points, so a central difference of any size is exact.
            derivatives = design.space.change.jacobian(design.values, self._points).tocsc()
            shifts = (
                derivatives[:, [index]].toarray().reshape(-1, 3) for index in range(derivatives.shape[1])
            )
            columns = [self._excess(moved + shift) - self._excess(moved - shift) for shift in shifts]
            return sparse.csr_array(np.transpose(columns) / 2)

        return ConstraintValues(self._excess(moved) - self._floor, jacobian)


class QualitySettings(ConstraintSettings):
    """Nestoras's check that the waterline does not bulge past its beam, or that the bilge does not turn
    hollow.
    """

    kind: Literal["waterline", "fullness"]

    def build(self, space: DesignSpace) -> list[Constraint]:
        if space.family:
            return [FamilyCheck(self.kind)]
        return [OfOneHull((Waterline if self.kind == "waterline" else Fullness)(space.one_hull))]
