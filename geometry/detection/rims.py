"""The edges at which a file's surface ends, apart from seams, overlaps and the centreplane, and their lines."""

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..mesh.distance import Tree
from ..mesh.open_edges import across_seams, edge_ends, open_sides
from ..mesh.patches import components
from ..mesh.seams import WIDEST_GAP
from ..mesh.tracing import EITHER, first_hits
from ..sections import bridged, chain, girth

_LONGEST_NOTCH = 0.15  # of the length
BREAK = 0.012
"""Of the length: the longest piece that may be missing from a rim, as where a seam meets it."""


def loose_edges(
    vertices: Floats, triangles: Integers, is_skin: Booleans, tree: Tree, in_tree: Booleans, length: float
) -> Floats:
    """(k, 2, 3) edges of the skin, which run against their triangles.

    The `triangles` that are not skin lie on its surfaces, but are hidden, as under a skeg.
    `in_tree` says which of the `tree`'s triangles are among them.
    """
    gap = WIDEST_GAP * length
    sides = open_sides(vertices, triangles, gap / 2)
    ends = edge_ends(triangles, sides)
    edges = vertices[ends]
    partner = across_seams(edges, gap)
    loose = is_skin[sides // 3] & (partner < 0)
    loose[loose] = ~_on_another_face(edges[loose], vertices[triangles[sides[loose] // 3]], tree, in_tree, gap)
    return edges[loose | _in_notches(vertices, ends, loose, partner, length)][:, ::-1]


def _in_notches(
    vertices: Floats, ends: Integers, loose: Booleans, partner: Integers, length: float
) -> Booleans:
    """The edges of a ragged rim that pass for a seam: a short run between loose ones that faces only its own rim."""
    run = components(len(vertices), ends[~loose])[ends[:, 0]]
    lengths = np.linalg.norm(vertices[ends[:, 1]] - vertices[ends[:, 0]], axis=1) * ~loose
    on_seam = (partner >= 0) & ~loose[partner] & (run[partner] != run)
    whole, seam = (np.bincount(run, lengths * chosen) for chosen in (True, on_seam))
    meets_rim = np.bincount(run, ~loose & np.isin(ends, ends[loose]).any(axis=1)) > 0
    return (
        meets_rim & (whole < _LONGEST_NOTCH * length) & ((seam < 0.5 * whole) | (whole < 2 * BREAK * length))
    )[run]


def _on_another_face(edges: Floats, owners: Floats, tree: Tree, in_tree: Booleans, gap: float) -> Booleans:
    """Whether a face lies just beyond each edge: one that it overlaps, or one that it stands on."""
    if not len(edges):
        return np.zeros(0, dtype=bool)
    normals = np.cross(owners[:, 1] - owners[:, 0], owners[:, 2] - owners[:, 0])
    normals, onward = (
        vector / np.linalg.norm(vector, axis=1, keepdims=True).clip(min=1e-300)
        for vector in (normals, np.cross(edges[:, 1] - edges[:, 0], normals))
    )
    middles = edges.mean(axis=1)
    starts = np.concatenate(
        [middles + gap * (0.1 * onward + normals), middles + gap * (0.02 * normals - onward)]
    )
    hits = first_hits(
        tree,
        EITHER * in_tree,
        starts,
        np.concatenate([-normals, onward]),
        2 * gap,
    )
    overlaps, stands = np.abs(hits.cosine).reshape(2, -1) > 0.5
    return overlaps | stands


def rim_lines(edges: Floats, length: float, widest: float = BREAK) -> list[Floats]:
    """Polylines through (k, 2, 3) edges. Those that are not yet whole are joined across wider and wider breaks."""
    lines = chain(edges, length, 1e-4) if len(edges) else []
    whole: list[Floats] = []
    for gap in sorted({1e-3, BREAK, widest}):
        done = [
            is_closed(line, 0.3 * gap * length) or meets_centreplane(line, 0.1 * length) for line in lines
        ]
        whole += [line for line, is_done in zip(lines, done, strict=True) if is_done]
        lines = bridged(
            [line for line, is_done in zip(lines, done, strict=True) if not is_done], gap * length
        )
    return [*whole, *lines]


def is_closed(line: Floats, gap: float) -> bool:
    return bool(len(line) > 3 and np.linalg.norm(line[0] - line[-1]) < min(gap, 0.25 * girth(line)))


def meets_centreplane(line: Floats, length: float) -> bool:
    """Whether both ends do. The last edges before it may have been taken for a seam with the port side."""
    return bool(max(line[0, 1], line[-1, 1]) < WIDEST_GAP * length)
