"""How far equipment stays inside the hull: a signed distance over each item's whole surface.

An open transom counts as closed. An open deck does not: what rises through it must stay within its outline.
"""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ..errors import InputError
from .arrays import Floats, Integers
from .hull import Hull
from .mesh.distance import Tree, build_tree, curve_order, least_distance
from .mesh.rays import extremes
from .mesh.triangles import area_vectors, clip, edges_of, subdivided
from .parting import wet_deck_height

_CELLS = (3, 2, 2)  # parts along, across and up: each corner of a box gets a constraint of its own
_PIECES = 8  # along an item's diagonal


@dataclass(frozen=True, eq=False)
class Item:
    """A solid's surface in the hull's frame, on either side; without triangles, hard points. In metres."""

    name: str
    vertices: Floats
    triangles: Integers
    clearance: float = 0.0

    def __post_init__(self) -> None:
        if not len(self.vertices) or not np.isfinite(self.vertices).all():
            raise InputError(
                f"Equipment '{self.name}' has no surface, or is not finite. Export it as a solid."
            )

    @cached_property
    def parts(self) -> list[tuple[Floats, float]]:
        """Groups of triangles, turned to starboard, each with the sign of y on its own side."""
        if not len(self.triangles):
            sides = np.where(self.vertices[:, 1] < 0.0, -1.0, 1.0)
            return [
                (np.tile(p * [1.0, s, 1.0], (1, 3, 1)), s) for p, s in zip(self.vertices, sides, strict=True)
            ]
        diagonal = float(np.linalg.norm(np.ptp(self.vertices, axis=0)))
        vertices, triangles, _ = subdivided(self.vertices, self.triangles, diagonal / _PIECES)
        parts = []
        for side in (1.0, -1.0):
            corners, _ = clip(vertices[triangles] * [1.0, side, 1.0], 1, -1e-9 * diagonal, keep_above=True)
            if len(corners) and (side > 0.0 or corners[:, :, 1].max() > 1e-9 * diagonal):
                parts += [(group, side) for group in _grouped(corners)]
        return parts


@dataclass(frozen=True, eq=False)
class Margins:
    """For each of an item's k parts: the distance inside the skin less the clearance, and where it is least.

    The least of `values` is the item's margin. `closest` (k, 3) is on the item and `on_hull` on the skin, on the
    item's own side. `gradient` is (k, 3 n), for `hull.vertices.ravel()`.
    """

    values: Floats
    closest: Floats
    on_hull: Floats
    gradient: sparse.csr_array


@dataclass(frozen=True, eq=False)
class _Shell:
    """The skin with its transom closed. `sources` (m, 3) are the hull's vertices that each triangle follows."""

    tree: Tree
    sources: Integers


_shells: WeakKeyDictionary[Hull, _Shell] = WeakKeyDictionary()


def margins(hull: Hull, item: Item) -> Margins:
    """The parts are the same for every hull, so each value is continuous as the hull changes."""
    if hull not in _shells:
        _shells[hull] = _shell(hull)
    tree, sources = _shells[hull].tree, _shells[hull].sources
    found = [least_distance(corners, tree) for corners, _ in item.parts]
    distances, closest, triangle, weights = (np.array(column) for column in zip(*found, strict=True))
    on_hull = np.einsum("kc,kca->ka", weights, tree.corners[triangle])
    clear = np.abs(distances) > 1e-9 * hull.lpp
    outward = tree.normals[triangle]
    outward[clear] = (on_hull - closest)[clear] / distances[clear, None]
    # The open deck is no limit, but an item that lies wholly above it is not aboard.
    overhead = item.vertices[:, 2].min() - hull.vertices[:, 2].max()
    if overhead > 0.0:
        distances = np.minimum(distances, -overhead)
    rows = np.repeat(np.arange(len(found)), 9)
    columns = (3 * sources[triangle][:, :, None] + np.arange(3)).ravel()
    derivatives = (weights[:, :, None] * outward[:, None, :]).ravel()
    gradient = sparse.csr_array((derivatives, (rows, columns)), shape=(len(found), hull.vertices.size))
    sides = np.array([[1.0, side, 1.0] for _, side in item.parts])
    return Margins(distances - item.clearance, closest * sides, on_hull * sides, gradient)


def _grouped(corners: Floats) -> list[Floats]:
    centres = corners.mean(axis=1)
    order = curve_order(centres)
    fractions = (centres - centres.min(axis=0)) / np.ptp(centres, axis=0).clip(min=1e-9)
    # The odd factor keeps a regular mesh off the walls of the cells.
    cell = np.ravel_multi_index(tuple((0.9871 * fractions * _CELLS).astype(int).T), _CELLS)[order]
    return [np.ascontiguousarray(corners[order[cell == k]]) for k in np.unique(cell)]


def _shell(hull: Hull) -> _Shell:
    middle = _middle_of_stern(hull)
    start, end = _transom_rim(hull, middle).T
    sources = np.concatenate(
        [hull.triangles, np.column_stack([end, start, start]), np.column_stack([end, start, end])]
    )
    corners = hull.vertices[sources]
    cap = corners[len(hull.triangles) :]
    cap[:, 2, 1] = middle
    cap[len(start) :, 1, 1] = middle
    tree = build_tree(corners)
    return _Shell(tree, sources[tree.order])


def _middle_of_stern(hull: Hull) -> float:
    if not hull.is_catamaran:
        return 0.0
    x, y, _ = hull.vertices[hull.vertices[:, 2] < wet_deck_height(hull) - 1e-3 * hull.lpp].T
    stern = y[x > x.max() - 0.02 * hull.lpp]
    return float(stern.min() + stern.max()) / 2


def _transom_rim(hull: Hull, middle: float) -> Integers:
    """The (k, 2) edges, as the skin runs them, at which it ends aft with nothing between them and its `middle`."""
    x, step = hull.vertices[:, 0], 1e-3 * hull.lpp
    in_stern = x > x.max() - 0.15 * hull.lpp
    triangles = hull.triangles[in_stern[hull.triangles].any(axis=1)]
    _, sides, uses = edges_of(triangles)
    row, corner = np.nonzero(uses[sides] == 1)
    edges = np.column_stack([triangles[row, corner], triangles[row, (corner + 1) % 3]])
    corners, ends = hull.vertices[triangles], hull.vertices[edges]
    outward = np.cross(ends[:, 1] - ends[:, 0], area_vectors(corners[row]))
    middles = ends.mean(axis=1)
    aft = (outward[:, 0] > 0.5 * np.linalg.norm(outward, axis=1)) & (
        np.abs(middles[:, 1] - middle) > 0.1 * step
    )
    last = np.isinf(extremes(corners, 1, middles + np.array([step, 0.0, 0.0]))[1])
    unclosed = (
        extremes(corners, 0, middles * [1.0, 0.5, 1.0] + [0.0, middle / 2, 0.0])[1] < middles[:, 0] - step
    )
    # The edges along which the stern was cut from the rest are no rim.
    rim = np.flatnonzero(aft & last & unclosed & in_stern[edges].all(axis=1))
    if not len(rim):
        return edges[rim]
    # Nor is a seam between unsewn faces, through which the rays may slip.
    tree = build_tree(corners)
    beyond = middles[rim] + step * outward[rim] / np.linalg.norm(outward[rim], axis=1, keepdims=True)
    gaps = np.array([least_distance(np.tile(point, (1, 3, 1)), tree)[0] for point in beyond])
    return edges[rim[np.abs(gaps) > 0.5 * step]]
