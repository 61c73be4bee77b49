"""A mesh divided into the smooth pieces that it was made of, and those pieces joined across unsewn seams."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..arrays import Floats, Integers
from .triangles import area_vectors, neighbours

_SMOOTH = np.cos(np.radians(35.0))
_SEAM_REACH = 0.008  # of the length, between the centres of triangles on the two sides of a seam
_SEAM_STEP = 3e-4  # of the length, across the surface


def components(count: int, pairs: Integers) -> Integers:
    """For each of `count` things, the number of the group that (k, 2) `pairs` link it into."""
    links = coo_array((np.ones(len(pairs), dtype=bool), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


@dataclass(frozen=True, eq=False)
class Patches:
    """Triangles with unit `normals`, and the `patch` of each.

    `pairs` are the triangles that share an edge, and `agree` is +1 where the two are wound alike, else -1.
    `shared` is that edge, as the side 3 t + c that runs from corner c of the first triangle t.
    `winding` is +1 or -1, alike for the triangles of a patch that are wound alike.
    `border` lists the triangles at the edge of their patch.
    """

    corners: Floats
    centres: Floats
    normals: Floats
    areas: Floats
    pairs: Integers
    agree: Integers
    shared: Integers
    patch: Integers
    winding: Integers
    border: Integers
    length: float

    @classmethod
    def of(cls, vertices: Floats, triangles: Integers, length: float) -> Self:
        corners = vertices[triangles]
        normals = area_vectors(corners)
        areas = np.linalg.norm(normals, axis=1)
        normals /= areas.clip(min=1e-300)[:, None]
        sides = neighbours(triangles)
        pairs, starts = sides // 3, triangles.ravel()[sides]
        agree = np.where(starts[:, 0] == starts[:, 1], -1, 1).astype(np.int8)
        shared = sides[:, 0].copy()
        del sides, starts
        smooth = agree * np.einsum("ka,ka->k", normals[pairs[:, 0]], normals[pairs[:, 1]]) > _SMOOTH
        border = np.flatnonzero(np.bincount(pairs[smooth].ravel(), minlength=len(triangles)) < 3)
        # Each triangle has two faces, and the faces on one side of a patch are linked with each other.
        links = 2 * pairs[smooth].astype(np.int32)
        links[:, 1] += agree[smooth] < 0
        front, back = components(2 * len(triangles), np.concatenate([links, links ^ 1])).reshape(-1, 2).T
        patch = np.unique(np.minimum(front, back), return_inverse=True)[1]
        winding = np.where(front <= back, 1, -1).astype(np.int8)
        return cls(
            corners,
            (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3,
            normals,
            areas,
            pairs,
            agree,
            shared,
            patch,
            winding,
            border,
            length,
        )

    def fraction(self, labels: Integers, chosen: np.ndarray) -> Floats:
        """For each triangle, how much of the area with its label is `chosen`."""
        whole = np.bincount(labels, self.areas).clip(min=1e-300)
        return (np.bincount(labels, self.areas * chosen) / whole)[labels]

    def joined(self) -> Integers:
        """Each triangle's surface: patches are one surface where a border of one runs flush with the other."""
        count = int(self.patch.max()) + 1
        if count == 1:
            return self.patch
        tree = KDTree(self.centres, balanced_tree=False, compact_nodes=False)
        distance, near = tree.query(
            self.centres[self.border], 12, distance_upper_bound=_SEAM_REACH * self.length
        )
        row, column = np.nonzero(np.isfinite(distance))
        own, other, distance = self.border[row], near[row, column], distance[row, column]
        apart = self.patch[own] != self.patch[other]
        own, other, distance = own[apart], other[apart], distance[apart]
        step = np.einsum("ka,ka->k", self.centres[own] - self.centres[other], self.normals[other])
        flush = np.abs(np.einsum("ka,ka->k", self.normals[own], self.normals[other])) > _SMOOTH
        flush &= np.abs(step) < _SEAM_STEP * self.length + 0.03 * distance
        touches = np.unique(own[flush] * count + self.patch[other[flush]])
        links, votes = np.unique(self.patch[touches // count] * count + touches % count, return_counts=True)
        links = np.column_stack(np.divmod(links, count))
        # A patch joins only where a fair fraction of its border does, so a chance contact links nothing.
        enough = votes >= 0.05 * np.bincount(self.patch[self.border], minlength=count)[links[:, 0]]
        return components(count, links[enough])[self.patch]
