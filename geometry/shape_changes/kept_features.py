"""Frozen parts that are found from the hull's shape: the propeller's aperture, the deck edge and knuckles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.spatial import KDTree

from ..arrays import Floats
from ..hull import Hull
from ..mesh.creases import find_creases, seam_creases
from ..mesh.seams import groups
from ..mesh.triangles import area_vectors, clip, slices
from .blending import main_dimensions, smooth_step
from .frozen import BLEND, FeatureSettings
from .shape_change import Freedom

_POST_LEVELS = np.linspace(-0.9, -0.4, 11)  # of the draft
_STEEPEST_RAKE = 1.5  # run over rise: a flatter profile is a rising keel and no stern post
_LEAST_OVERHANG = 0.25  # of the draft

_DECK_STATIONS = 60
_DECK_FACING = 0.9  # the least z component of a deck's normal
_DECK_FADE = 0.5  # of the draft: how far under the water the hull is wholly free

_NEAR_CENTREPLANE = 0.05  # of the beam: a fold this near it is the edge of a stem or a keel
_SHORTEST_KNUCKLE = 0.03  # of Lpp
_SAMPLES_IN_BLEND = 40


def stern_post(hull: Hull) -> tuple[float, float] | None:
    """The least and greatest x of a steep stern profile under an overhang, its boss included."""
    corners = hull.vertices[hull.triangles]
    draft = -float(hull.vertices[hull.vertices[:, 0] > hull.lpp / 2, 2].min())
    segments, level = slices(corners, 2, _POST_LEVELS * draft)
    post = np.full(len(_POST_LEVELS), -np.inf)
    np.maximum.at(post, level, segments[:, :, 0].max(axis=1))
    overhang = clip(corners, 2, _LEAST_OVERHANG * draft)[0][:, :, 0].max() - post.max()
    is_steep = abs(post[-1] - post[0]) < _STEEPEST_RAKE * np.ptp(_POST_LEVELS) * draft
    return (float(post.min()), float(post.max())) if is_steep and overhang > _LEAST_OVERHANG * draft else None


@dataclass(frozen=True)
class AftOfPost:
    """Frozen over the whole breadth: an edge that ran along the overhang would leave a ridge in it."""

    post: float
    blend: float

    def __call__(self, points: Floats) -> Floats:
        return smooth_step((self.post - points[:, 0]) / self.blend)


class PropellerAperture(FeatureSettings):
    """Keeps the stern post, the boss and the overhang above the propeller."""

    kind: Literal["propeller_aperture"] = "propeller_aperture"

    def find(self, hull: Hull) -> Freedom | None:
        post = stern_post(hull)
        return AftOfPost(post[0], self.blend * BLEND[0] * hull.lpp) if post else None


@dataclass(frozen=True, eq=False)
class _BelowDeck:
    sheer: PchipInterpolator
    depth: float
    blend: float

    def __call__(self, points: Floats) -> Floats:
        edge = self.sheer(np.clip(points[:, 0], self.sheer.x[0], self.sheer.x[-1]))
        return smooth_step((edge - points[:, 2]) / (self.blend * (edge + self.depth)))


class DeckEdge(FeatureSettings):
    """Keeps the upper edge of the side, and all that lies above it."""

    kind: Literal["deck_edge"] = "deck_edge"

    def find(self, hull: Hull) -> Freedom | None:
        corners, draft = hull.vertices[hull.triangles], main_dimensions(hull)[2]
        vectors = area_vectors(corners)
        sides = corners[np.abs(vectors[:, 2]) < _DECK_FACING * np.linalg.norm(vectors, axis=1)]
        x = np.linspace(corners[:, :, 0].min(), corners[:, :, 0].max(), _DECK_STATIONS + 2)[1:-1]
        segments, station = slices(sides, 0, x)
        tops = np.full(len(x), -np.inf)
        np.maximum.at(tops, station, segments[:, :, 2].max(axis=1))
        # A bulb ahead of the deck has no deck edge, and nor has a skin that ends at the waterline.
        dry = tops > 0.02 * draft
        if dry.sum() < _DECK_STATIONS / 2:
            return None
        return _BelowDeck(_fair_line_under(x[dry], tops[dry]), _DECK_FADE * draft, self.blend)


def _fair_line_under(x: Floats, heights: Floats) -> PchipInterpolator:
    """The highest parabola under the heights, so that a step in the deck leaves no mark on the hull."""
    from scipy.optimize import linprog

    powers = np.vander((x - x.mean()) / np.ptp(x), 3)
    bounds = np.concatenate([heights, np.full(len(x), -heights.min())])
    fit = linprog(-powers.sum(axis=0), np.vstack([powers, -powers]), bounds, bounds=(None, None))
    return PchipInterpolator(x, powers @ fit.x)


@dataclass(frozen=True, eq=False)
class _OffLines:
    """Each tree holds close points of one line, in units of `blend`."""

    lines: tuple[KDTree, ...]
    blend: Floats

    def __call__(self, points: Floats) -> Floats:
        distances = [line.query(points / self.blend, distance_upper_bound=1.0)[0] for line in self.lines]
        return smooth_step(np.array(distances)).prod(axis=0)


@dataclass(frozen=True, eq=False)
class _OffAll:
    freedoms: tuple[Freedom, ...]

    def __call__(self, points: Floats) -> Floats:
        return np.prod([freedom(points) for freedom in self.freedoms], axis=0)


class Knuckles(FeatureSettings):
    """Keeps the chines and knuckles that run along the hull."""

    kind: Literal["knuckles"] = "knuckles"

    def find_on_sides(self, hulls: Sequence[Hull]) -> Freedom | None:
        found = tuple(filter(None, map(self.find, hulls)))
        return _OffAll(found) if found else None

    def find(self, hull: Hull) -> Freedom | None:
        size, vertices = main_dimensions(hull), hull.vertices
        sewn = find_creases(vertices, hull.triangles).knuckles
        edges = vertices[np.vstack([sewn, seam_creases(vertices, hull.triangles)])]
        run = edges[:, 1] - edges[:, 0]
        lengthwise = np.abs(run[:, 0]) > 0.5 * np.linalg.norm(run, axis=1)
        edges = edges[lengthwise & (edges[:, :, 1].min(axis=1) > _NEAR_CENTREPLANE * size[1])]
        if not len(edges):
            return None
        blend = self.blend * BLEND * size
        points = np.vstack([_samples(*edge) for edge in edges / blend])
        line = groups(KDTree(points).query_pairs(0.1, output_type="ndarray"), len(points))
        lines = [points[line == label] for label in np.unique(line)]
        kept = [
            KDTree(each) for each in lines if np.ptp(each[:, 0]) * blend[0] > _SHORTEST_KNUCKLE * hull.lpp
        ]
        return _OffLines(tuple(kept), blend) if kept else None


def _samples(start: Floats, end: Floats) -> Floats:
    return np.linspace(start, end, 2 + int(_SAMPLES_IN_BLEND * np.linalg.norm(end - start)))
