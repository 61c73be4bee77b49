"""Normals and curvature, from a surface's derivatives or from triangles alone."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Floats, Integers
from .triangles import area_vectors, cross


@dataclass(frozen=True, eq=False)
class CurvedMesh:
    """Triangles with (n, 3) unit `normals` and the (n, 3, 3) shape operator at their `points`.

    A curvature is positive where the surface bulges toward its normal.
    """

    points: Floats
    triangles: Integers
    normals: Floats
    operators: Floats

    @classmethod
    def from_derivatives(cls, points: Floats, triangles: Integers, derivatives: Floats) -> Self:
        """`derivatives` is (5, n, 3): by u, v, uu, vv and uv. The normal is along du x dv."""
        du, dv, duu, dvv, duv = derivatives
        area = cross(du, dv)
        normals, size = unit_vectors(area), np.linalg.norm(area, axis=1, keepdims=True).clip(min=1e-100)
        duals = np.stack([cross(dv, normals) / size, cross(normals, du) / size], axis=1)
        second_form = np.einsum("ijna,na->nij", np.array([[duu, duv], [duv, dvv]]), normals)
        return cls(points, triangles, normals, -duals.swapaxes(1, 2) @ second_form @ duals)

    @classmethod
    def from_triangles(cls, points: Floats, triangles: Integers) -> Self:
        """An estimate: the gradient of the vertices' normals on each triangle, averaged by area."""
        corners, normals = points[triangles], vertex_normals(points, triangles)
        areas = area_vectors(corners)
        opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
        slopes_by_area = np.cross(unit_vectors(areas)[:, None], opposite) / 2
        summed = _at_vertices(triangles, normals[triangles].swapaxes(1, 2) @ slopes_by_area, len(points))
        weights = _at_vertices(triangles, np.linalg.norm(areas, axis=1), len(points)).clip(min=1e-300)
        tangent = np.eye(3) - normals[:, :, None] * normals[:, None]
        operators = tangent @ (summed + summed.swapaxes(1, 2)) @ tangent / (2 * weights[:, None, None])
        return cls(points, triangles, normals, operators)

    def turned_over(self) -> Self:
        return type(self)(self.points, self.triangles[:, ::-1], -self.normals, -self.operators)

    @property
    def mean(self) -> Floats:
        return np.einsum("naa->n", self.operators) / 2

    @property
    def gaussian(self) -> Floats:
        return 2 * self.mean**2 - np.einsum("nab,nba->n", self.operators, self.operators) / 2

    def along(self, direction: Floats) -> Floats:
        """The normal curvature in the tangent that is nearest to a unit `direction`."""
        tangents = unit_vectors(direction - self.normals * (self.normals @ direction)[:, None])
        return np.einsum("na,nab,nb->n", tangents, self.operators, tangents)


def unit_vectors(vectors: Floats) -> Floats:
    """A zero vector stays zero."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-100)


def vertex_normals(points: Floats, triangles: Integers) -> Floats:
    return unit_vectors(_at_vertices(triangles, area_vectors(points[triangles]), len(points)))


def neighbourhood_means(values: Floats, triangles: Integers) -> Floats:
    """For (n, k) values at the vertices, their mean over the triangles around each."""
    counts = np.bincount(triangles.ravel(), minlength=len(values))[:, None]
    sums = _at_vertices(triangles, values[triangles].mean(axis=1), len(values))
    return np.where(counts > 0, sums / counts.clip(min=1), values)


def _at_vertices(triangles: Integers, values: Floats, count: int) -> Floats:
    """The sum of the values of the triangles around each vertex."""
    columns = values.reshape(len(values), -1).T
    sums = [np.bincount(triangles.ravel(), np.repeat(column, 3), count) for column in columns]
    return np.stack(sums, axis=-1, dtype=float).reshape(count, *values.shape[1:])
