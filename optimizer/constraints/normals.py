"""The signs of the surface normal (Choi, Kim and Chun, equations 26 and 27)."""

from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.shape_changes.region import Region
from ...geometry.shape_changes.twin_hulls import TwinHulls
from ..space import Design, DesignSpace
from .constraint import Constraint, ConstraintSettings, ConstraintValues, Zones


class NormalSign(Constraint):
    """One part of the normal keeps its sign. Where the parent has the wrong one, it gets no worse."""

    scale = 0.2

    def __init__(self, space: DesignSpace, settings: "NormalsSettings", axis: int) -> None:
        hull = space.parent
        self.name = ("normal faces the nearer end", "normal faces outward")[axis]
        corners = hull.vertices[hull.triangles]
        centres, areas = corners.mean(axis=1), _area_vectors(corners)
        sizes = np.linalg.norm(areas, axis=1)
        longest = ((corners - np.roll(corners, 1, axis=1)) ** 2).sum(axis=2).max(axis=1)
        low, high = settings.region.limits(hull)
        # A sliver's normal says more of the tessellation than of the surface.
        kept = ((centres >= low) & (centres <= high)).all(axis=1) & (sizes > 0.01 * longest)
        if not kept.any():
            raise InputError("The region of the constraint 'normals' holds no part of the hull. Correct it.")
        self._triangles = hull.triangles[kept]
        self._wanted = np.zeros((kept.sum(), 3))
        self._wanted[:, axis] = np.where(centres[kept, axis] < _middle(hull, centres[kept], axis), -1.0, 1.0)
        parent = (self._wanted * areas[kept]).sum(axis=1) / sizes[kept]
        self._floor = np.minimum(parent, 0.0) - np.sin(np.radians(settings.tolerance_deg))
        self._zones = Zones(centres[kept], along=20)

    def margins(self, design: Design) -> ConstraintValues:
        corners = design.hull.vertices[self._triangles]
        areas = _area_vectors(corners)
        sizes = np.linalg.norm(areas, axis=1, keepdims=True).clip(1e-300)
        parts = (self._wanted * areas / sizes).sum(axis=1)
        least = self._zones.least(parts - self._floor)

        def jacobian() -> sparse.csr_array:
            by_area = (self._wanted - parts[:, None] * areas / sizes)[least] / sizes[least]
            opposite = np.roll(corners[least], -1, axis=1) - np.roll(corners[least], 1, axis=1)
            entries = np.cross(opposite, by_area[:, None]).ravel()
            columns = (3 * self._triangles[least][:, :, None] + np.arange(3)).ravel()
            rows = np.repeat(np.arange(len(least)), 9)
            shape = (len(least), design.hull.vertices.size)
            return sparse.csr_array((entries, (rows, columns)), shape) @ design.jacobian

        return ConstraintValues((parts - self._floor)[least], jacobian)


def _middle(hull: Hull, points: Floats, axis: int) -> Floats | float:
    """The place along the axis from which normals must face away."""
    if axis == 0:
        return hull.lpp / 2
    return TwinHulls.of(hull).parting.y_at(points) if hull.is_catamaran else -np.inf


def _area_vectors(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


class NormalsSettings(ConstraintSettings):
    """The hull widens steadily from its ends toward amidships, and no part of it faces the centreplane."""

    kind: Literal["normals"] = "normals"
    region: Region = Region(along=(-1.0, 0.5))
    """Where the signs are held."""
    tolerance_deg: float = Field(0.5, ge=0, le=45)
    """How far a normal may turn the wrong way, in degrees."""

    def build(self, space: DesignSpace) -> list[Constraint]:
        return [NormalSign(space, self, axis) for axis in (0, 1)]
