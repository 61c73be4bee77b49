"""The surface that parts a catamaran's starboard hull into an outer and an inner side of equal breadth.

Measured from it, each side is the half of a monohull, and can be panelled or changed as one.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.interpolate import BSpline, NdBSpline

from ..errors import InputError
from ..messages import Message
from .arrays import Floats
from .hull import Hull, Reading
from .mesh.triangles import area_vectors, clip, shared_corners, slices

OUTER, INNER = 1, -1
SIDES = (OUTER, INNER)

_STATIONS = (1 - np.cos(np.linspace(0.03, np.pi - 0.03, 81))) / 2
_HEIGHTS = np.linspace(0.07, 1, 14) ** 2  # of a section, crowded at the keel
_PLANE_MISFIT = 0.005  # of the hull's breadth: about what two tessellations of mirrored faces differ by
_SPANS = (24, 8)  # of the camber's spline, along and up
_STIFFNESS = 0.05
_EDGE_BAND = 0.02  # of the hull's breadth: this near the surface, a face belongs to the side that it faces
_FACING = 0.3


@dataclass(frozen=True, eq=False)
class Parting:
    """y = `plane` . (1, x, z) + `camber`(x, z), in the hull's frame. A symmetric hull has no camber.

    `breadth` is the hull's greatest, and `wet_deck` the height of the bridge deck's underside, or infinity.
    """

    plane: Floats
    camber: NdBSpline | None
    breadth: float
    wet_deck: float

    @classmethod
    def of(cls, hull: Hull) -> Self:
        corners, wet_deck = hull.vertices[hull.triangles], wet_deck_height(hull)
        draft = -float(hull.vertices[:, 2].min())
        x, z, centres, breadths = middles(clip(corners, 2, min(draft, 0.85 * wet_deck))[0])
        breadth = float(breadths.max())
        # The surface must stay inside the hull, so it is held closest where that is thin.
        weights = breadth / (breadths + 0.02 * breadth)
        terms = np.column_stack([np.ones(len(x)), x, z])
        plane = np.linalg.lstsq(terms * weights[:, None], centres * weights)[0]
        left = centres - terms @ plane
        is_plane = np.quantile(abs(left), 0.98) < _PLANE_MISFIT * breadth
        return cls(plane, None if is_plane else _fitted_camber(x, z, left, weights), breadth, wet_deck)

    def y_at(self, points: Floats) -> Floats:
        """Of the surface abreast of (..., 3) points."""
        y = self.plane[0] + self.plane[1] * points[..., 0] + self.plane[2] * points[..., 2]
        if self.camber is None:
            return y
        first, last = ([knots[end] for knots in self.camber.t] for end in (0, -1))
        return y + self.camber(np.clip(points[..., ::2], first, last))

    def to_side(self, points: Floats, side: int) -> Floats:
        """With y measured from the surface towards the `OUTER` or the `INNER` side."""
        return _with_y(points, side * (points[..., 1] - self.y_at(points)))

    def to_vessel(self, points: Floats, side: int) -> Floats:
        return _with_y(points, self.y_at(points) + side * points[..., 1])

    def half(self, hull: Hull, side: int) -> Hull:
        """One side as a monohull, in the coordinates of `to_side`. The inner one ends under the bridge deck."""
        corners = hull.vertices[hull.triangles[:, ::side]]
        areas = area_vectors(corners)
        facing = areas[:, 1] / (np.linalg.norm(areas, axis=1) + 1e-300)
        corners = self.to_side(corners, side)
        y, band = corners[..., 1], _EDGE_BAND * self.breadth
        whole = (facing > _FACING) & (y.min(axis=1) > -band)
        others = (facing < -_FACING) & (y.max(axis=1) < band)
        corners = np.concatenate([corners[whole], clip(corners[~whole & ~others], 1, 0.0, True)[0]])
        corners[..., 1] *= corners[..., 1] > 1e-9 * hull.lpp
        if side == INNER and np.isfinite(self.wet_deck):
            corners = clip(corners, 2, 0.999 * self.wet_deck)[0]
        vertices, places = shared_corners(corners.reshape(-1, 3))
        return replace(
            hull,
            vertices=vertices,
            triangles=places.reshape(-1, 3),
            is_catamaran=False,
            cad=None,
            reading=Reading(),
            left_out=hull.left_out[:0],
        )


def single_hull(hull: Hull) -> Hull:
    """One hull of a catamaran, alone. An asymmetric one gives the symmetric hull that has its breadths."""
    return Parting.of(hull).half(hull, OUTER)


def wet_deck_height(hull: Hull) -> float:
    """Of the bridge deck's underside above the still water. Infinity if there is none."""
    wetted = clip(hull.vertices[hull.triangles], 2, 0.0)[0]
    if not len(wetted):
        raise InputError("No part of the hull is under water. Check the waterline or the draft.")
    gap = float(wetted[..., 1].min())
    if gap <= 1e-6 * hull.lpp:
        raise InputError.about(
            hull.path or hull.name,
            "is a catamaran whose hulls meet under the water, or whose bridge deck is in it.",
            Message("Check {option.draft} or {option.waterline}."),
        )
    return float(hull.vertices[hull.vertices[:, 1] < gap / 2, 2].min(initial=np.inf))


def _with_y(points: Floats, y: Floats) -> Floats:
    return np.stack([points[..., 0], y, points[..., 2]], axis=-1)


def middles(corners: Floats) -> Floats:
    """(4, n): x, z, and the middle and the breadth of the hull there."""
    stations = corners[..., 0].min() + _STATIONS * np.ptp(corners[..., 0])
    segments, owners = slices(corners, 0, stations)
    found = []
    for number in np.unique(owners):
        (y0, y1), (z0, z1) = segments[owners == number, :, 1:].transpose(2, 1, 0)
        low, high = min(z0.min(), z1.min()), max(z0.max(), z1.max())
        z = low + 0.99 * (high - low) * _HEIGHTS[:, None]
        crosses = (z0 < z) != (z1 < z)
        y = y0 + (y1 - y0) * (z - z0) / np.where(z1 == z0, 1.0, z1 - z0)
        inner, outer = np.where(crosses, y, np.inf).min(axis=1), np.where(crosses, y, -np.inf).max(axis=1)
        both = outer > inner
        inner, outer = inner[both], outer[both]
        found.append([np.full(both.sum(), stations[number]), z[both, 0], (inner + outer) / 2, outer - inner])
    return np.hstack(found)


def _fitted_camber(x: Floats, z: Floats, y: Floats, weights: Floats) -> NdBSpline:
    """By least squares, with a penalty on bending that carries the surface on beyond the hull."""
    knots, bases = [], []
    for values, spans in zip((x, z), _SPANS, strict=True):
        margin = 0.01 * np.ptp(values)
        knots.append(np.pad(np.linspace(values.min() - margin, values.max() + margin, spans + 1), 3, "edge"))
        bases.append(BSpline.design_matrix(values, knots[-1], 3).toarray())
    along, up = (np.eye(basis.shape[1]) for basis in bases)
    rows = np.einsum("n,ni,nj->nij", weights, *bases).reshape(len(x), -1)
    bending = np.vstack([np.kron(np.diff(along, 2, axis=0), up), np.kron(along, np.diff(up, 2, axis=0))])
    poles = np.linalg.solve(rows.T @ rows + _STIFFNESS * bending.T @ bending, rows.T @ (weights * y))
    return NdBSpline(tuple(knots), poles.reshape(len(along), len(up)), 3)
