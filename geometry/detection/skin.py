"""The outer skin among a file's triangles: what has the sea on one side and the ship on the other."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Booleans, Floats, Integers
from ..mesh.distance import Tree, build_tree
from ..mesh.patches import Patches
from ..mesh.rays import extremes, highest_rank_at
from ..mesh.triangles import batches, clip, compacted, indexed, subdivided
from .appendages import find_fittings
from .footprints import footprint_covers
from .fused import fused_appendages
from .rims import loose_edges
from .twin_hulls import Demihull, faces_the_tunnel
from .wetness import bottom_sides, wet_sides

LONGEST_EDGE = 0.01
"""Of the length. Moving only the corners of such triangles follows a smooth shape change closely."""

_COINCIDENT = 5e-4  # of the length: two meshes of one surface lie this close to each other
_SLIVER = 1e-4  # of the length: a triangle this narrow has no trustworthy normal
_WORTH_A_NOTE = 1e-3  # of the skin's area


@dataclass(frozen=True, eq=False)
class Skin:
    """A starboard half with its normals into the water, and a note on the inner surfaces that were left out.

    The others are (m, 3, 3) triangles. `fittings` are the appendages and recesses, and `left_out` those and the inner
    structure. `appendages` has one for each side of an appendage that is in the sea. `doubtful` is a part of the skin
    that may be an appendage, and `covers` the part that closes the footprints of the fittings.
    `loose_edges` are the (k, 2, 3) edges at which the skin ends, and run against their triangles.
    `middle` is the y of the middle of a catamaran's hull, and None for a monohull.
    """

    vertices: Floats
    triangles: Integers
    notes: tuple[str, ...]
    appendage_names: str
    appendages: Floats
    doubtful: Floats
    fittings: Floats
    left_out: Floats
    covers: Floats
    loose_edges: Floats
    middle: float | None

    def moved(self, shift: Floats, turned: bool = False) -> Self:
        """Shifted, after it is `turned` end for end if it is to be."""
        scale, order = ([-1.0, 1.0, 1.0], -1) if turned else ([1.0, 1.0, 1.0], 1)
        pieces = ("appendages", "doubtful", "fittings", "left_out", "covers", "loose_edges")
        moved = {name: getattr(self, name)[:, ::order] * scale + shift for name in pieces}
        triangles = np.ascontiguousarray(self.triangles[:, ::order])
        return replace(self, vertices=self.vertices * scale + shift, triangles=triangles, **moved)

    def covered(self, covers: Floats, hidden: Booleans) -> Self:
        """With more `covers`, and without the triangles that are `hidden` behind them."""
        corners = self.vertices[self.triangles]
        length = float(np.ptp(self.vertices[:, 0]))
        vertices, triangles, _ = indexed(np.concatenate([corners[~hidden], covers]), 1e-7 * length)
        return replace(
            self,
            vertices=vertices,
            triangles=triangles,
            covers=np.concatenate([self.covers, covers]),
            left_out=np.concatenate([self.left_out, corners[hidden]]),
        )


def outer_skin(
    corners: Floats, parts: Integers | None = None, names: tuple[str, ...] = (), *, is_catamaran: bool = False
) -> Skin | None:
    """The skin among (m, 3, 3) triangles with x lengthwise, z up and the centreplane at y = 0, if they have one.

    `parts` indexes `names`, by which the notes call what was left out.
    """
    length = float(np.ptp(corners[:, :, 0]))
    vertices, triangles, source = _starboard_mesh(corners, length)
    del corners
    if not len(triangles):
        return None
    mesh = Patches.of(vertices, triangles, length)
    tree = build_tree(mesh.corners)
    twin = Demihull.of(mesh.corners) if is_catamaran else None
    first_side = side = _sea_side(mesh, tree, np.ones(len(triangles), dtype=bool), twin)
    if not side.any():
        return None
    appendage, recess = find_fittings(mesh, side, twin)
    fused, margin, doubtful = fused_appendages(mesh, vertices, triangles, tree, side * ~recess, twin)
    appendage = (appendage | fused) & ~recess
    if appendage.any():
        side = _sea_side(mesh, tree, ~appendage & ~margin, twin)
    fitting = appendage | margin | recess
    # At a sharp stem or keel, the two sides of a catamaran's hull lie as close as a face and its repeat.
    groups = [sense * side * mesh.normals[:, 1] > -0.4 for sense in (1, -1)] if twin else [side != 0]
    repeated = np.logical_or.reduce([_repeats(mesh, group & (side != 0) & ~recess) for group in groups])
    kept = (side != 0) & ~repeated & ~recess
    if not kept.any():
        return None

    def called(chosen: Booleans) -> str:
        if parts is None or not names:
            return ""
        own = np.unique(parts[source][mesh.fraction(parts[source], chosen) > 0.5]).tolist()
        listed = ", ".join([names[k] for k in own if names[k]][:10])
        return f" ({listed})" if listed else ""

    notes = tuple(
        f"{what}{called(chosen)} are left out of the hydrostatics and the panels: "
        f"{2 * mesh.areas[chosen].sum():.3g} m2 of surface."
        for what, chosen, least in (
            ("Tunnels, moonpools or sea chests", recess, 0.1 * _WORTH_A_NOTE),
            ("Inner decks, bulkheads or loose sheets", (side == 0) & ~fitting, 10 * _WORTH_A_NOTE),
            ("Duplicate faces", repeated, 10 * _WORTH_A_NOTE),
        )
        if mesh.areas[chosen].sum() > least * mesh.areas[kept].sum()
    )
    own = np.flatnonzero(appendage)
    wet = own[np.nonzero(wet_sides(mesh, tree, first_side, own))[0]]
    if mesh.areas[own].sum() < 0.1 * _WORTH_A_NOTE * mesh.areas[kept].sum():
        wet = wet[:0]
    triangles = np.where((side < 0)[:, None], triangles[:, ::-1], triangles)
    shell = kept | (~fitting & ~repeated & (mesh.fraction(mesh.patch, kept) > 0.2))
    is_skin = kept[shell]
    covers: Floats = np.zeros((0, 3, 3))
    if fitting.any():
        covers = footprint_covers(vertices, triangles[kept], triangles[fitting], length)
    vertices, triangles = _with_covers(vertices, triangles[shell], covers, length)
    is_skin = np.concatenate([is_skin, np.ones(len(triangles) - len(is_skin), dtype=bool)])
    edges = loose_edges(vertices, triangles, is_skin, tree, shell, length)
    vertices, triangles = compacted(vertices, triangles[is_skin])
    return Skin(
        vertices,
        triangles,
        notes=notes,
        appendage_names=called(appendage) if len(wet) else "",
        appendages=mesh.corners[wet],
        doubtful=mesh.corners[doubtful & kept],
        fittings=mesh.corners[fitting],
        left_out=mesh.corners[~kept & ~repeated],
        covers=covers,
        loose_edges=edges,
        middle=twin.middle if twin else None,
    )


def _with_covers(
    vertices: Floats, triangles: Integers, covers: Floats, length: float
) -> tuple[Floats, Integers]:
    """The same triangles, and after them the `covers`, welded to them."""
    if not len(covers):
        return vertices, triangles
    points, added, _ = indexed(covers, 1e-7 * length)
    distance, nearest = KDTree(vertices).query(points)
    index = np.where(distance < 1e-7 * length, nearest, len(vertices) + np.arange(len(points)))
    return np.concatenate([vertices, points]), np.concatenate([triangles, index[added]])


def _starboard_mesh(corners: Floats, length: float) -> tuple[Floats, Integers, Integers]:
    """Welded, short triangles with y > 0, each only once, and the given triangle that each came from."""
    reaching = np.flatnonzero((corners[:, :, 1] > 0.0).any(axis=1))
    corners = corners[reaching]
    corners[:, :, 1][np.abs(corners[:, :, 1]) < 1e-6 * length] = 0.0
    corners, source = clip(corners, 1, 0.0, keep_above=True)
    vertices, triangles, sound = indexed(corners, 1e-7 * length)
    source = reaching[source[sound]]
    del corners
    if not len(triangles):
        return vertices, triangles, source
    ordered = np.sort(triangles, axis=1)
    order = np.lexsort((ordered[:, 2], ordered[:, 0] << 32 | ordered[:, 1]))
    first = np.sort(order[np.concatenate([[True], np.diff(ordered[order], axis=0).any(axis=1)])])
    del ordered, order
    # A little over the limit, so that a mesh that was made to it is left as it is.
    vertices, triangles, parent = subdivided(vertices, triangles[first], 1.1 * LONGEST_EDGE * length)
    return vertices, triangles, source[first][parent]


def _sea_side(mesh: Patches, tree: Tree, present: Booleans, twin: Demihull | None) -> Integers:
    """+1 where a normal points to the sea, -1 where away from it, 0 where both sides or neither are sea."""
    # A ray that grazes its own triangle starts well clear of it, or it would slip through the next seam.
    reach = np.where(np.abs(mesh.normals[:, 1]) < 0.05, 2e-4, 1e-7) * mesh.length
    side = _probe(mesh, present, present, reach, twin)
    # Two meshes of one surface weave through each other, and neither may be left in tatters.
    woven = present & (side == 0) & (mesh.fraction(mesh.patch, side != 0) > 0.2)
    side += _probe(mesh, present, woven, np.full(len(side), _COINCIDENT * mesh.length), twin)
    side += bottom_sides(mesh, tree, side, present)
    return _settle_slivers(mesh, _voted(mesh, side, present), present)


def _probe(
    mesh: Patches, present: Booleans, asked: Booleans, reach: Floats, twin: Demihull | None
) -> Integers:
    """A point is in the sea if nothing lies outboard of it, or between it and the other hull, or below it."""
    corners = mesh.corners if present.all() else mesh.corners[present]
    side = np.zeros(len(asked), dtype=np.int64)
    for own in batches(np.flatnonzero(asked)):
        step = reach[own, None] * mesh.normals[own]
        probes = np.stack([mesh.centres[own] + step, mesh.centres[own] - step])
        sea = extremes(corners, 1, probes.reshape(-1, 3))[1].reshape(2, -1) < probes[:, :, 1]
        if twin:
            sea |= faces_the_tunnel(corners, probes.reshape(-1, 3)).reshape(2, -1)
        sea &= probes[:, :, 1] > 0.0
        hidden = ~sea.any(axis=0)
        below = extremes(corners, 2, probes[:, hidden].reshape(-1, 3))[0].reshape(2, -1)
        sea[:, hidden] = (below > probes[:, hidden, 2]) & (probes[:, hidden, 1] > 0.0)
        side[own] = sea[0].astype(np.int64) - sea[1]
    return side


def _voted(mesh: Patches, side: Integers, present: Booleans) -> Integers:
    """A patch has the sea on one side only. If nearly all of it is skin, the rest just met a grazing ray."""
    votes = np.bincount(mesh.patch, mesh.areas * side * mesh.winding)
    skin = (side != 0) | (present & (mesh.fraction(mesh.patch, side != 0) > 0.995))
    return np.where(votes < 0.0, -1, 1)[mesh.patch] * mesh.winding * skin


def _settle_slivers(mesh: Patches, side: Integers, present: Booleans) -> Integers:
    """Slivers take their side from their neighbours."""
    longest = np.concatenate(
        [np.linalg.norm(own - np.roll(own, 1, axis=1), axis=2).max(axis=1) for own in batches(mesh.corners)]
    )
    unsure = present & (2.0 * mesh.areas < _SLIVER * mesh.length * longest)
    relevant = unsure[mesh.pairs].any(axis=1)
    giver, taker = np.concatenate([mesh.pairs[relevant], mesh.pairs[relevant, ::-1]]).T
    agree = np.tile(mesh.agree[relevant], 2)
    for _ in range(8):
        settled = unsure[taker] & ~unsure[giver] & (side[giver] != 0)
        side[taker[settled]] = (side[giver] * agree)[settled]
        unsure[taker[settled]] = False
    return side


def _repeats(mesh: Patches, skin: Booleans) -> Booleans:
    """The skin triangles that a larger patch covers entirely."""
    rank = np.argsort(np.argsort(np.bincount(mesh.patch, mesh.areas * skin)))[mesh.patch]
    facing = np.abs(mesh.normals)
    repeated = np.zeros(len(skin), dtype=bool)
    for axis in range(3):
        asked = np.flatnonzero(skin & (facing.argmax(axis=1) == axis) & (rank < rank.max()))
        if not len(asked):
            continue
        covers = skin & (facing[:, axis] > 0.4)
        corners, ranks = mesh.corners[covers], rank[covers]
        for weights in (np.full(3, 1 / 3), *(0.05 + 0.85 * np.eye(3))):
            over = highest_rank_at(
                corners, ranks, axis, weights @ mesh.corners[asked], _COINCIDENT * mesh.length
            )
            asked = asked[over > rank[asked]]
        repeated[asked] = True
    return repeated
