"""The open edges of an unsewn mesh, and which of them face each other across a seam."""

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Floats, Integers
from .triangles import sorted_sides

_PARALLEL = 0.7


def across_seams(edges: Floats, gap: float) -> Integers:
    """For each of (k, 2, 3) edges, the nearest other that runs along its middle within `gap`, or -1."""
    partner = np.full(len(edges), -1)
    if not len(edges):
        return partner
    middles, run = edges.mean(axis=1), edges[:, 1] - edges[:, 0]
    length = np.linalg.norm(run, axis=1).clip(min=1e-300)
    near = KDTree(middles).query_ball_point(middles, length / 2 + gap, return_sorted=False)
    other = np.repeat(np.arange(len(edges)), [len(found) for found in near])
    own = np.concatenate(near).astype(np.int64)
    offset = middles[own] - edges[other, 0]
    along = np.einsum("ka,ka->k", offset, run[other]) / length[other] ** 2
    distance = np.linalg.norm(offset - along[:, None] * run[other], axis=1)
    cosine = np.einsum("ka,ka->k", run[own], run[other]) / (length[own] * length[other])
    beside = (own != other) & (np.abs(along - 0.5) < 0.52) & (distance <= gap) & (np.abs(cosine) > _PARALLEL)
    nearest_last = np.flatnonzero(beside)[np.argsort(-distance[beside])]
    partner[own[nearest_last]] = other[nearest_last]
    return partner


def edge_ends(corners: np.ndarray, sides: Integers) -> np.ndarray:
    """The two ends of sides: as points from (m, 3, 3) `corners`, and as numbers from (m, 3) triangles."""
    triangle, corner = np.divmod(sides, 3)
    return np.stack([corners[triangle, corner], corners[triangle, (corner + 1) % 3]], axis=1)


def open_sides(vertices: Floats, triangles: Integers, off_centre: float) -> Integers:
    """The sides that no other triangle has, except those within `off_centre` of the centreplane."""
    order, same = sorted_sides(triangles)
    differs = np.concatenate([[True], ~same, [True]])[: len(order) + 1]
    sides = order[differs[:-1] & differs[1:]]
    return sides[vertices[edge_ends(triangles, sides), 1].max(axis=1) > off_centre]
