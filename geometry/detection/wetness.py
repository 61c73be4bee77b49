"""Which sides of a triangle are in the sea, where it cannot be seen from outboard or from below."""

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..mesh.distance import Tree
from ..mesh.patches import Patches
from ..mesh.tracing import EITHER, first_hits

_UP, _DOWN = (0.0, 0.0, 1.0), (0.0, 0.0, -1.0)
_LOOKS = (_UP, _DOWN, (0.0, 0.0, 0.0), (-0.95, 0.0, 0.3), (0.95, 0.0, 0.3))


def wet_sides(mesh: Patches, tree: Tree, side: Integers, asked: Integers) -> Booleans:
    """(k, 2): whether the front and the back of the `asked` triangles are in the sea.

    `side` is the sea's side of each triangle, where that is known. What sees such a side is in the sea too, and so
    is what sees nothing at all below it.
    """
    wet = side[asked, None] == [1, -1]
    everything = np.full(len(side), EITHER)
    for look in _LOOKS:
        row, face = np.nonzero(~wet)
        normals = mesh.normals[asked[row]] * (1 - 2 * face[:, None])
        directions = _off_the_face(np.array(look), normals)
        starts = mesh.centres[asked[row]] + 1e-6 * mesh.length * normals
        hits = first_hits(tree, everything, starts, directions, mesh.length)
        falls_free = (directions[:, 2] < -0.5) & (np.abs(directions[:, 0]) < 0.2)
        wet[row, face] = np.where(hits.triangle < 0, falls_free, side[hits.triangle] * hits.cosine < 0.0)
    return wet


def bottom_sides(mesh: Patches, tree: Tree, side: Integers, present: Booleans) -> Integers:
    """The sea's side of a flat bottom that has none in `side`, because a hole beside it shows its top to the sea.

    It has nothing under it, and the inside of the skin ahead or astern.
    """
    asked = np.flatnonzero(present & (side == 0) & (np.abs(mesh.normals[:, 2]) > 0.95))
    lift = np.array([0.0, 0.0, 2e-4 * mesh.length])
    downward = np.broadcast_to(_DOWN, (len(asked), 3))
    asked = asked[
        first_hits(tree, EITHER * present, mesh.centres[asked] - lift, downward, mesh.length).triangle < 0
    ]
    inside = np.zeros(len(asked))
    for sense in (1.0, -1.0):
        along = np.broadcast_to([sense, 0.0, 0.0], (len(asked), 3))
        hits = first_hits(tree, EITHER * (side != 0), mesh.centres[asked] + lift, along, mesh.length)
        inside += np.sign(side[hits.triangle] * hits.cosine)
    found = np.zeros(len(side), dtype=np.int64)
    found[asked] = np.where(mesh.normals[asked, 2] < 0.0, 1, -1) * (inside > 0.0)
    return found


def _off_the_face(look: Floats, normals: Floats) -> Floats:
    """Unit directions near `look` that leave the faces with these normals."""
    directions = look + normals * (0.25 - (normals @ look).clip(max=0.0))[:, None]
    return directions / np.linalg.norm(directions, axis=1, keepdims=True).clip(min=1e-300)
