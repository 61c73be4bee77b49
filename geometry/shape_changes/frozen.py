"""Parts of the hull that no shape change may move: a region, the flat of bottom, the flat of side."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..mesh.triangles import area_vectors
from .blending import SoftBox, main_dimensions, smooth_step
from .region import Region
from .shape_change import Freedom
from .twin_hulls import OneHullFrozenSettings, single_of

BLEND = np.array([0.1, 0.2, 0.4])  # of Lpp, beam and draft
_MESH_SAG = 5e-4  # of Lpp: how far a curved face may reach beyond its triangles
_LEAST_FLAT = 0.04  # of Lpp times the half beam, or times the draft


class _Blended(OneHullFrozenSettings):
    blend: float = Field(1.0, ge=0.1, le=5)
    """The width over which the hull becomes free again, in multiples of the usual one."""


class FeatureSettings(_Blended):
    """A frozen part that is found from the hull's shape."""

    required: bool = True
    """Whether a hull without this feature is an error. If not, nothing is frozen on such a hull."""

    def lay_out(self, hulls: Sequence[Hull]) -> Freedom:
        freedom = self.find_on_sides(hulls)
        if freedom is None and self.required:
            raise InputError(
                f"{hulls[0].name} has no {self.kind.replace('_', ' ')} to freeze. Remove that [[frozen]] table, or "
                "freeze a region."
            )
        return freedom or _all_free

    def find_on_sides(self, hulls: Sequence[Hull]) -> Freedom | None:
        """Most features belong to both sides of a hull, so the outer one tells."""
        return self.find(hulls[0])

    @abstractmethod
    def find(self, hull: Hull) -> Freedom | None:
        """None if the hull has no such feature."""


def _all_free(points: Floats) -> Floats:
    return np.ones(len(points))


@dataclass(frozen=True, eq=False)
class _OutsideBox:
    box: SoftBox

    def __call__(self, points: Floats) -> Floats:
        return 1.0 - self.box.around(points)


class FrozenRegion(_Blended):
    """Keeps a region as it is, such as the stern or a sonar dome."""

    kind: Literal["region"] = "region"
    region: Region
    """What stays. The hull around it is freed over 0.1 Lpp, 0.2 beams and 0.4 drafts."""

    def lay_out(self, hulls: Sequence[Hull]) -> Freedom:
        hull = hulls[0]
        return _OutsideBox(SoftBox.of(self.region, hull, self.blend * BLEND * main_dimensions(hull)))


class AroundAppendage(_OutsideBox):
    """The freedom outside a part that is left out of the flow."""


def around_left_out_parts(hull: Hull) -> list[Freedom]:
    """Keeps the appendages in the hull's CAD faces, and the skin at their roots so that they stay attached."""
    if hull.cad is None:
        return []
    boxes = np.sort(hull.frame.from_file(hull.left_out), axis=1)
    size = main_dimensions(single_of(hull))
    margin = _MESH_SAG * hull.lpp
    return [AroundAppendage(SoftBox(low - margin, high + margin, BLEND * size)) for low, high in boxes]


@dataclass(frozen=True, eq=False)
class _OffFlat:
    """Frozen beyond the plane `normal . p = level` and over the flat's length, and free `depth` inside it."""

    normal: Floats
    level: float
    depth: float
    length: SoftBox
    tolerance: float

    def __call__(self, points: Floats) -> Floats:
        return 1.0 - self.length.around(points) * self._frozen(self.level - points @ self.normal)

    def _frozen(self, inside: Floats) -> Floats:
        return smooth_step(1.0 - (inside - self.tolerance) / self.depth)


class _TangentToFlat(_OffFlat):
    """Free in proportion to the distance from the plane, so a change scales the curve that leaves the flat.

    The weight passes through zero at the plane without a kink, and dies away beyond it.
    """

    def _frozen(self, inside: Floats) -> Floats:
        t = inside / self.depth
        return 1.0 - np.tanh(t) * np.exp(-((3.0 * np.minimum(t, 0.0)) ** 2))


class _Flat(FeatureSettings):
    transition: Literal["gradual", "tangent"] = "gradual"
    """Whether the hull beside the flat stays almost still too, or may curve away from it more or less quickly."""


def _flat(hull: Hull, facing: Floats, width: float, depth: float, settings: _Flat) -> _OffFlat | None:
    """The outermost plane part of the skin that faces within a few degrees of `facing`."""
    corners = hull.vertices[hull.triangles]
    vectors = area_vectors(corners)
    areas = np.linalg.norm(vectors, axis=1).clip(min=1e-300)
    near = np.flatnonzero((vectors @ facing > np.cos(np.radians(5.0)) * areas) & (corners[:, 0, 2] < 0.0))
    if len(near):
        # The commonest normal, by area: a flat may be trimmed, or have some rise of floor.
        _, group = np.unique(np.round(vectors[near] / areas[near, None] / 2e-3), axis=0, return_inverse=True)
        seed = near[group == np.bincount(group, areas[near]).argmax()]
        normal = vectors[seed].sum(axis=0) / np.linalg.norm(vectors[seed].sum(axis=0))
        heights = corners @ normal
        level, tolerance = float(np.median(heights[seed])), 1e-4 * hull.lpp
        flat = (np.abs(heights - level).max(axis=1) < tolerance) & (vectors @ normal > 0.99995 * areas)
        if areas[flat].sum() > _LEAST_FLAT * hull.lpp * width:
            x = corners[flat, :, 0]
            ends = np.array([[x.min(), -np.inf, -np.inf], [x.max(), np.inf, np.inf]])
            length = SoftBox(ends[0], ends[1], settings.blend * BLEND * hull.lpp)
            kind = _TangentToFlat if settings.transition == "tangent" else _OffFlat
            return kind(normal, level, settings.blend * depth, length, tolerance)
    return None


class FlatOfBottom(_Flat):
    """Keeps the flat of bottom and its outline."""

    kind: Literal["flat_of_bottom"] = "flat_of_bottom"

    def find(self, hull: Hull) -> Freedom | None:
        _, beam, draft = main_dimensions(hull)
        return _flat(hull, np.array([0.0, 0.0, -1.0]), beam / 2, 0.3 * draft, self)


class FlatOfSide(_Flat):
    """Keeps the flat of side and its outline."""

    kind: Literal["flat_of_side"] = "flat_of_side"

    def find(self, hull: Hull) -> Freedom | None:
        _, beam, draft = main_dimensions(hull)
        return _flat(hull, np.array([0.0, 1.0, 0.0]), draft, 0.1 * beam, self)
