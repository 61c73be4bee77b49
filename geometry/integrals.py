"""Integrals over the wetted part of a half hull, each with its gradient for the vertices.

Volumes follow from the divergence theorem with fields along y, and the waterplane from fields along z, so the
skin needs no cap. All values count both sides and are in the hull's frame.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from .arrays import Booleans, Floats, Integers
from .hull import Hull
from .hydrostatics import JUST_WET


@dataclass(frozen=True, eq=False)
class Integral:
    """A value, and on demand its (n, 3) gradient for the vertices."""

    value: float
    gradient: Callable[[], Floats]

    def __add__(self, other: "Integral") -> "Integral":
        return Integral(self.value + other.value, lambda: self.gradient() + other.gradient())

    def __mul__(self, other: "Integral") -> "Integral":
        return Integral(
            self.value * other.value, lambda: self.gradient() * other.value + self.value * other.gradient()
        )

    def __truediv__(self, other: "Integral") -> "Integral":
        ratio = self.value / other.value
        return Integral(ratio, lambda: (self.gradient() - ratio * other.gradient()) / other.value)


class Wetted:
    """Triangles cut off at the water surface. `points` holds the vertices, then the points of the cut.

    It caches no `Integral`, which refers back to it. Such cycles would pile up between full garbage collections.
    """

    def __init__(self, vertices: Floats, triangles: Integers, is_catamaran: bool = False) -> None:
        self.vertices, self._is_catamaran = vertices, is_catamaran
        self._height = vertices[:, 2] + JUST_WET * np.ptp(vertices[:, 0])
        self.triangles, self._wet_ends, self._dry_ends = _cut(triangles, self._height < 0)
        below, above = self._height[self._wet_ends], self._height[self._dry_ends]
        self._fraction = below / (below - above)
        self._edges = vertices[self._dry_ends] - vertices[self._wet_ends]
        self.points = np.vstack([vertices, vertices[self._wet_ends] + self._fraction[:, None] * self._edges])
        self._corners = np.ascontiguousarray(self.points[self.triangles].transpose(2, 1, 0))
        first, second, third = self._corners.transpose(1, 0, 2)
        self._area_vectors = np.cross(second - first, third - first, axis=0) / 2

    @classmethod
    def of(cls, hull: Hull) -> Self:
        return cls(hull.vertices, hull.triangles, hull.is_catamaran)

    @cached_property
    def point_jacobian(self) -> sparse.csr_array:
        """Derivatives of `points.ravel()` for `vertices.ravel()`: a cut point also slides along its edge."""
        count, axes = len(self._fraction), np.arange(3)
        rows = 3 * np.arange(count)[:, None] + axes
        fraction = np.repeat(self._fraction[:, None], 3, axis=1)
        slope = self._edges / self._edges[:, 2:]
        wet, dry = 3 * self._wet_ends[:, None], 3 * self._dry_ends[:, None]
        columns = [wet + axes, dry + axes, wet + 2 + 0 * axes, dry + 2 + 0 * axes]
        entries = [1 - fraction, fraction, -(1 - fraction) * slope, -fraction * slope]
        cut = sparse.coo_array(
            (np.ravel(entries), (np.ravel([rows] * 4), np.ravel(columns))), (3 * count, self.vertices.size)
        )
        return sparse.csr_array(sparse.vstack([sparse.eye_array(self.vertices.size), cut]))

    @property
    def volume(self) -> Integral:
        return self._volume_moment()

    @property
    def lcb(self) -> Integral:
        return self._volume_moment(0) / self.volume

    @property
    def waterplane_area(self) -> Integral:
        return self._flux(2, -2.0, ())

    @property
    def lcf(self) -> Integral:
        return self._flux(2, -2.0, (0,)) / self.waterplane_area

    @property
    def metacentre(self) -> Integral:
        """Height of the transverse metacentre above the water surface."""
        return (self._volume_moment(2) + self._flux(2, -2.0, (1, 1))) / self.volume

    @property
    def area(self) -> Integral:
        sizes = np.linalg.norm(self._area_vectors, axis=0)
        return Integral(
            2 * float(sizes.sum()),
            lambda: self._gather(self._turning(2 * self._area_vectors / np.maximum(sizes, 1e-300))),
        )

    def section_area(self, x: float) -> Integral:
        """The immersed area at one station: the waterplane of the part ahead of it, stood on its bow."""
        stood = Wetted(np.roll(self.points - (x, 0.0, 0.0), -1, axis=1), self.triangles).waterplane_area
        return Integral(stood.value, lambda: self._to_vertices(np.roll(stood.gradient(), 1, axis=1)))

    def extreme(self, direction: tuple[float, float, float], among: Integers) -> Integral:
        """The farthest reach in `direction` of the points with these indices."""
        farthest = among[np.argmax(self.points[among] @ direction)]
        return Integral(
            float(self.points[farthest] @ direction),
            lambda: self._to_vertices(np.outer(np.arange(len(self.points)) == farthest, direction)),
        )

    @property
    def waterline(self) -> Integers:
        """Indices of the points on the cut."""
        return np.arange(len(self.vertices), len(self.points))

    @property
    def length(self) -> Integral:
        return self.extreme((1, 0, 0), self.waterline) + self.extreme((-1, 0, 0), self.waterline)

    @property
    def beam(self) -> Integral:
        """At the waterline, and across both hulls of a catamaran."""
        return self.extreme((0, 2, 0), self.waterline)

    def _volume_moment(self, *axis: int) -> Integral:
        """The volume, or its moment along an axis.

        A catamaran's y counts from its hull's inner edge, or a seam's error would grow with the spacing.
        """
        moment = self._flux(1, 2.0, (1, *axis))
        if not self._is_catamaran:
            return moment
        return moment + self.extreme((0, -1, 0), self.waterline) * self._flux(1, 2.0, axis)

    def _flux(self, axis: int, factor: float, coordinates: tuple[int, ...]) -> Integral:
        """`factor` times the integral of the product of up to two coordinates and the normal's `axis`
        part.
        """
        ones = np.ones(self._corners.shape[1:])
        first, second = [*(self._corners[index] for index in coordinates), ones, ones][:2]
        mean = (first.sum(axis=0) * second.sum(axis=0) + (first * second).sum(axis=0)) / 12
        projected = factor * self._area_vectors[axis]

        def gradient() -> Floats:
            by_corner = self._turning(factor * np.eye(3)[axis][:, None] * mean)
            for index, other in zip(coordinates, (second, first), strict=False):
                by_corner[index] += projected * (other.sum(axis=0) + other) / 12
            return self._gather(by_corner)

        return Integral(float(mean @ projected), gradient)

    def _turning(self, weights: Floats) -> Floats:
        """(axis, corner, triangle) gradient of the area vectors' dot products with (3, m) `weights`."""
        opposite = np.roll(self._corners, -1, axis=1) - np.roll(self._corners, 1, axis=1)
        return np.cross(opposite, weights[:, None, :], axis=0) / 2

    def _gather(self, by_corner: Floats) -> Floats:
        indices = self.triangles.T.ravel()
        by_axis = [np.bincount(indices, part.ravel(), len(self.points)) for part in by_corner]
        return self._to_vertices(np.column_stack(by_axis))

    def _to_vertices(self, by_point: Floats) -> Floats:
        return (self.point_jacobian.T @ by_point.ravel()).reshape(-1, 3)


def _cut(triangles: Integers, wet: Booleans) -> tuple[Integers, Integers, Integers]:
    """The wetted triangles, and the wet and the dry vertex of each cut edge. New points follow the
    vertices.
    """
    wet_corners = wet[triangles].sum(axis=1)
    crossing = triangles[(wet_corners == 1) | (wet_corners == 2)]
    is_tip = wet[crossing].sum(axis=1) == 1
    odd = np.argmax(wet[crossing] == is_tip[:, None], axis=1)
    lone, after, before = np.take_along_axis(crossing, (odd[:, None] + np.arange(3)) % 3, axis=1).T
    on_after, on_before = len(wet) + np.arange(2 * len(lone)).reshape(2, -1)
    pieces = [
        triangles[wet_corners == 3],
        np.column_stack([lone, on_after, on_before])[is_tip],
        np.column_stack([on_after, after, before])[~is_tip],
        np.column_stack([on_after, before, on_before])[~is_tip],
    ]
    ends = np.array([np.tile(lone, 2), np.concatenate([after, before])])
    wet_ends, dry_ends = np.where(np.tile(is_tip, 2), ends, ends[::-1])
    return np.vstack(pieces), wet_ends, dry_ends
