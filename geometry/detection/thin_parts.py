"""Foils, shafts and bilge keels, detected from the thickness of the body, however they join the hull.

Rays inside the body measure it at each triangle: across, lengthwise, and spanwise in the plane of the station.
A stem, a ship's skeg or the keel of a sharp hull is thin too, but lengthwise it runs on into the hull. A bulb, a dome
or a gondola is about as thick as it is high.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..mesh.distance import Tree
from ..mesh.patches import Patches, components
from ..mesh.tracing import first_hits
from ..mesh.triangles import batches
from .twin_hulls import Demihull

_THICKEST, _THICKEST_OF_BEAM = 0.05, 0.3  # of the length, and of the mean beam
_THICKEST_SHAFT, _THICKEST_PLATE = 0.015, 0.008  # of the length
_SHORTEST_SHAFT = 7.0  # of its thickness: a stern boss is shorter
_WIDEST_PLATE, _SHORTEST_PLATE = 0.03, 0.05  # of the length
_LEAST_SPAN = 0.006  # of the length
_SLENDER = 0.4  # thickness over span
_LONGEST_FOIL = 2.5  # chord over span
_KEEL_SPAN, _KEEL_CHORD = (
    0.04,
    0.35,
)  # of the length: the least and the most for a keel that is longer than that
_LONG_KEEL_SPAN = 0.05  # of the length
_AMIDSHIPS = 0.15  # of the length, from its middle: such a keel lies there, and a skeg does not
_LONGEST_CHORD, _LONGEST_KEEL = 0.5, 0.75  # of the length
_LONGEST_STRUT = 0.08  # of the length
_AFT = np.array([1.0, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class ThinParts:
    """The triangles that are surely `found` on appendages, and the `thickness` of the body at each, if it is thin.

    `doubtful` are those of a keel that is too long, thick or faired in to be taken off the hull.
    """

    found: Booleans
    doubtful: Booleans
    thickness: Floats


@dataclass(frozen=True, eq=False)
class _Gauge:
    """Rays at the thin triangles `own`, whose `normals` point to the sea."""

    mesh: Patches
    tree: Tree
    outward: Integers
    own: Integers
    normals: Floats
    thickness: Floats

    def of(self, chosen: Booleans) -> Self:
        return replace(
            self, own=self.own[chosen], normals=self.normals[chosen], thickness=self.thickness[chosen]
        )

    def inside(self, directions: Floats, reach: float) -> Floats:
        """How far the body reaches from half way through it. `reach` is a fraction of the length."""
        starts = self.mesh.centres[self.own] - 0.45 * self.thickness[:, None] * self.normals
        directions = np.broadcast_to(directions, starts.shape)
        return first_hits(self.tree, self.outward, starts, directions, reach * self.mesh.length).distance

    def to_wall(self, asked: Booleans, directions: Floats, reach: float, cosine: float) -> Floats:
        """How far it is, in the water beside the body, to a surface that stands across the way."""
        starts = self.mesh.centres[self.own] + 1.5 * self.thickness[:, None] * self.normals
        directions = np.broadcast_to(directions, starts.shape)[asked]
        hits = first_hits(self.tree, -self.outward, starts[asked], directions, reach * self.mesh.length)
        distances = np.full(len(asked), np.inf)
        distances[asked] = np.where(np.abs(hits.cosine) > cosine, hits.distance, np.inf)
        return distances


def thin_parts(
    mesh: Patches, tree: Tree, outward: Integers, links: Integers, twin: Demihull | None
) -> ThinParts:
    """`outward` is the sea's side of each triangle, or 0, and (k, 2) `links` are the triangles that adjoin."""
    length, count = mesh.length, len(outward)
    middle, wet_deck = (twin.middle, twin.wet_deck - _THICKEST_PLATE * length) if twin else (0.0, np.inf)
    bottom = float(
        mesh.areas @ ((-mesh.normals[:, 2] * outward).clip(min=0.0) * (mesh.centres[:, 2] < wet_deck))
    )
    gauge = _thin_triangles(mesh, tree, outward, mean_beam=(1.0 if twin else 2.0) * bottom / length)
    own, thickness = gauge.own, gauge.thickness
    spanwise = np.cross(_AFT, gauge.normals)
    spanwise /= np.linalg.norm(spanwise, axis=1, keepdims=True)
    one_way, other_way = gauge.inside(spanwise, 0.3), gauge.inside(-spanwise, 0.3)
    to_tip, height = np.minimum(one_way, other_way), one_way + other_way
    to_root = np.where((one_way < other_way)[:, None], -spanwise, spanwise)
    aft, forward = gauge.inside(_AFT, _LONGEST_KEEL), gauge.inside(-_AFT, _LONGEST_KEEL)
    # A rudder on a transom has no leading edge in the water.
    to_transom = gauge.to_wall(
        np.isfinite(height), np.where((aft < forward)[:, None], -_AFT, _AFT), 0.15, 0.8
    )
    hung = np.minimum(aft, forward) + to_transom
    chord = np.minimum(aft + forward, np.where(hung > 2 * thickness, hung, np.inf))

    on_shaft = (thickness < _THICKEST_SHAFT * length) & (height < 2.5 * thickness)
    # A ridge is as narrow across, but in some direction it opens into the hull.
    for angle in np.radians(np.arange(0, 360, 20)):
        around = np.array([0.0, np.sin(angle), np.cos(angle)])
        on_shaft[on_shaft] = gauge.of(on_shaft).inside(around, 0.05) < 1.2 * thickness[on_shaft]
    on_foil = (chord < _LONGEST_CHORD * length) & ~on_shaft
    on_plate = (thickness < _THICKEST_PLATE * length) & (
        np.abs(mesh.centres[own, 1] - middle) > 2.0 * thickness
    )
    plate_span = to_tip + gauge.to_wall(on_plate, to_root, _WIDEST_PLATE, 0.5)
    on_plate &= (thickness < plate_span) & (plate_span < _WIDEST_PLATE * length)
    overhead = gauge.to_wall(np.isfinite(chord), np.array([0.0, 0.0, 1.0]), 0.3, 0.6)
    overhung = mesh.centres[own, 2] + 1.5 * thickness * gauge.normals[:, 2] + overhead < wet_deck

    found, doubtful = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    for piece, extent in _pieces(gauge, links, on_shaft):
        found[own[piece]] = extent[0] > _SHORTEST_SHAFT * np.median(thickness[piece])
    for piece, extent in _pieces(gauge, links, on_plate):
        found[own[piece]] |= extent[0] > _SHORTEST_PLATE * length
    struts = []
    for piece, extent in _pieces(gauge, links, on_foil):
        areas, span = mesh.areas[own[piece]], float(np.hypot(*extent[1:]))
        thick, long = _quantile(thickness[piece], areas, 0.5), _quantile(chord[piece], areas, 0.75)
        if thick < _SLENDER * span and long < _LONGEST_FOIL * span and span > _LEAST_SPAN * length:
            found[own[piece]] = True
        elif extent[2] > _KEEL_SPAN * length and thick < 1.5 * _SLENDER * span:
            off_middle = np.average(mesh.centres[own[piece], 0], weights=areas) - mesh.corners[:, 0, 0].min()
            is_keel = long < _KEEL_CHORD * length and abs(off_middle / length - 0.5) < _AMIDSHIPS
            is_keel &= np.average(overhung[piece], weights=areas) > 0.5
            (found if is_keel else doubtful)[own[piece]] = True
        elif long < _LONGEST_STRUT * length:
            struts.append(own[piece])
    for piece, extent in _pieces(gauge, links, overhung & (chord < _LONGEST_KEEL * length)):
        doubtful[own[piece]] |= extent[2] > _LONG_KEEL_SPAN * length
    if found.any():
        _add_struts(mesh, found, struts)
    thicknesses = np.zeros(count)
    thicknesses[own] = thickness
    return ThinParts(found, doubtful, thicknesses)


def _thin_triangles(mesh: Patches, tree: Tree, outward: Integers, mean_beam: float) -> _Gauge:
    """Those that lie along the flow, with the other side of the body close behind them."""
    thickest = min(_THICKEST * mesh.length, _THICKEST_OF_BEAM * mean_beam)
    asked = np.flatnonzero((outward != 0) & (np.abs(mesh.normals[:, 0]) < 0.7) & (mesh.areas > 0.0))
    thickness = np.full(len(outward), np.inf)
    for own in batches(asked):
        hits = first_hits(tree, outward, mesh.centres[own], -mesh.normals[own] * outward[own, None], thickest)
        thickness[own] = np.where(np.abs(hits.cosine) > 0.5, hits.distance, np.inf)
    thin = np.flatnonzero(np.isfinite(thickness))
    return _Gauge(mesh, tree, outward, thin, mesh.normals[thin] * outward[thin, None], thickness[thin])


def _pieces(gauge: _Gauge, links: Integers, chosen: Booleans) -> list[tuple[Integers, Floats]]:
    """The connected groups among the `chosen` thin triangles, and the extent of each.

    Specks are left out, and so is what is wholly in the upper half of the hull, such as a bulwark or a mast.
    """
    mesh = gauge.mesh
    if not chosen.any():
        return []
    member = np.zeros(len(mesh.areas), dtype=bool)
    member[gauge.own[chosen]] = True
    label = components(len(member), links[member[links[:, 0]] & member[links[:, 1]]])[gauge.own]
    sizes = np.bincount(label, mesh.areas[gauge.own] * chosen)
    profile = mesh.areas * (mesh.normals[:, 1] * gauge.outward).clip(min=0.0)
    half_depth = profile @ mesh.centres[:, 2] / profile.sum()
    pieces: list[tuple[Integers, Floats]] = []
    for each in np.flatnonzero(sizes > 2e-6 * mesh.length**2):
        piece = np.flatnonzero(label == each)
        corners = mesh.corners[gauge.own[piece]]
        if corners[:, :, 2].min() < half_depth:
            pieces.append((piece, np.ptp(corners, axis=(0, 1))))
    return pieces


def _add_struts(mesh: Patches, found: Booleans, struts: list[Integers]) -> None:
    """A short strut is too stubby to be known by itself, but it carries a part that was found."""
    from scipy.spatial import KDTree

    carried = KDTree(mesh.corners[found].reshape(-1, 3))
    for strut in struts:
        found[strut] |= carried.query(mesh.corners[strut, 0])[0].min() < _LEAST_SPAN * mesh.length


def _quantile(values: Floats, areas: Floats, fraction: float) -> float:
    order = np.argsort(values)
    return float(values[order[np.searchsorted(np.cumsum(areas[order]), fraction * areas.sum())]])
