"""Rudders, fins, shafts, propellers, bilge keels and recesses, detected from their shape.

An appendage is a small surface that does not run flush into the hull, and that either stands off from it and is
thin, or is a fin on the centreplane. Bulbs, domes, bosses and skegs are bulky or long, and stay with the hull.
"""

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Booleans, Floats, Integers
from ..mesh.patches import Patches, components
from ..mesh.rays import extremes
from .twin_hulls import Demihull

_SMALL = 0.3  # of the largest surface's area
_SCRAP = 0.01  # of the same: the end caps of an appendage
_STAND_OFF = 2e-4  # of the length
_THIN = 0.005  # of the length
_SLENDER = 0.25  # thickness over span or chord
_LONGEST_RECESS = 0.15  # of the length
_MOST_JUDGED = 300


def find_fittings(mesh: Patches, side: Integers, twin: Demihull | None) -> tuple[Booleans, Booleans]:
    """Which triangles belong to appendages, and which to recesses such as thruster tunnels and moonpools.

    `side` is the sea's side of each, or 0 if it has none.
    """
    surface = mesh.joined()
    exposed = np.bincount(surface, mesh.areas * (side != 0))
    body = (exposed >= _SMALL * exposed.max())[surface]
    if twin:
        # A bridge deck dwarfs the faces of the hull.
        mesh, is_low = twin.folded(mesh), mesh.centres[:, 2] < twin.wet_deck - _THIN * mesh.length
        largest = np.bincount(surface, mesh.areas * (side != 0) * is_low).max()
        body = ((exposed >= _SMALL * largest) | (np.bincount(surface, is_low) == 0))[surface]
    if body.all():
        return ~body, ~body
    # The faces of one fitting are judged together.
    surface = components(len(exposed), surface[mesh.pairs[~body[mesh.pairs].any(axis=1)]])[surface]
    recesses = _recesses(mesh, side, surface) & ~body
    return _appendages(mesh, side, surface, body) & ~recesses, recesses


def _recesses(mesh: Patches, side: Integers, surface: Integers) -> Booleans:
    """Short surfaces with a wall that faces aft ahead of a like one that faces forward."""
    facing, x = side * mesh.normals[:, 0] * mesh.areas, mesh.centres[:, 0]
    aft, forward = (np.bincount(surface, (sign * facing).clip(min=0.0)) for sign in (1, -1))
    gap = sum(
        -sign * np.bincount(surface, (sign * facing).clip(min=0.0) * x) / wall.clip(min=1e-300)
        for sign, wall in ((1, aft), (-1, forward))
    )
    walled = np.minimum(aft, forward) > 0.03 * np.bincount(surface, mesh.areas)
    alike = np.minimum(aft, forward) > 0.5 * np.maximum(aft, forward)
    return (walled & alike & (gap > 0.0) & (gap < _LONGEST_RECESS * mesh.length))[surface]


def _appendages(mesh: Patches, side: Integers, surface: Integers, body: Booleans) -> Booleans:
    found = np.zeros(len(surface), dtype=bool)
    exposed = np.bincount(surface, mesh.areas * (side != 0))
    standing = found.copy()
    standing[~body] = _stands_off(mesh, body, side)
    standing_share = np.bincount(surface, mesh.areas * standing) / np.bincount(surface, mesh.areas).clip(
        min=1e-300
    )
    shell = KDTree(mesh.centres[body], balanced_tree=False, compact_nodes=False)
    sizes = np.bincount(surface, mesh.areas * ~body * ((side != 0) | standing))
    for label in np.argsort(-sizes)[: min(_MOST_JUDGED, np.count_nonzero(sizes > 1e-7 * mesh.length**2))]:
        own = np.flatnonzero(surface == label)
        found[own] = _is_appendage(mesh, own, standing_share[label] > 0.4, shell)
    scraps = np.flatnonzero(~found & ~body & (exposed < _SCRAP * exposed.max())[surface])
    if found.any() and len(scraps):
        nearer = np.zeros(len(surface), dtype=bool)
        points = mesh.centres[scraps]
        nearer[scraps] = KDTree(mesh.centres[found]).query(points)[0] < shell.query(points)[0]
        found |= (mesh.fraction(surface, nearer) > 0.6) & ((side != 0) | standing)
    return found


def _stands_off(mesh: Patches, body: Booleans, side: Integers) -> Booleans:
    """For the triangles outside `body`: whether they are in the sea, with the body inboard of them or above."""
    points, clear = mesh.centres[~body], _STAND_OFF * mesh.length
    outboard = extremes(mesh.corners[body], 1, points)[1]
    above = extremes(mesh.corners[body & (side * mesh.normals[:, 2] <= 0.0)], 2, points)[0]
    beside = np.isfinite(outboard) & (points[:, 1] > outboard + clear)
    return beside | (np.isfinite(above) & (points[:, 2] < above - clear) & (points[:, 1] > outboard))


def _is_appendage(mesh: Patches, own: Integers, stands_off: bool, shell: KDTree) -> bool:
    corners, centres, areas = mesh.corners[own], mesh.centres[own], mesh.areas[own]
    chord, breadth, span = np.ptp(corners, axis=(0, 1))
    if corners[:, :, 1].min() > 1e-4 * mesh.length:
        if not stands_off:
            return False
        thickness = min(_thickness(corners, centres, areas, axis) for axis in (1, 2))
        return thickness < max(_THIN * mesh.length, _SLENDER * min(chord, max(breadth, span)))
    thickness = 2.0 * float(np.average(centres[:, 1], weights=areas))
    is_fin = thickness < _SLENDER * min(chord, span) and chord < 2.5 * span
    is_disc = chord < 0.6 * span and breadth > max(0.25 * span, _THIN * mesh.length)
    is_loose = shell.query(centres[:: 1 + len(own) // 500])[0].min() > _THIN * mesh.length
    return bool(is_fin or (stands_off and (is_disc or is_loose)))


def _thickness(corners: Floats, centres: Floats, areas: Floats, axis: int) -> float:
    low, high = extremes(corners, axis, centres)
    return float(np.average(np.where(np.isfinite(low), high - low, 0.0), weights=areas))
