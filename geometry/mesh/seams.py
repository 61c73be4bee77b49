"""Sewing a starboard skin of loose patches into one sheet, in which no edge has more than two triangles."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..arrays import Booleans, Floats, Integers
from .triangles import area_vectors, bisect, compacted, edges_of

ONE_POINT = 5e-6
"""Of the length. Points any closer could become one in the single precision of an STL file."""

WIDEST_GAP = 2e-3
"""Of the length. A wider opening is a hole, to be filled rather than pulled shut."""

_ON_CENTREPLANE = 1e-4
_FOLDED = np.cos(np.radians(165))
_MOST_ROUNDS = 12


def sewn(vertices: Floats, triangles: Integers, *, has_knife_edges: bool = False) -> tuple[Floats, Integers]:
    """The largest sheet that the triangles form once their seams are shut, the narrowest first.

    The two sides of a catamaran's hull meet in knife edges, which are no folds.
    """
    length = float(np.ptp(vertices[:, 0]))
    pairs = KDTree(vertices).query_pairs(ONE_POINT * length, output_type="ndarray")
    vertices, triangles = vertices.copy(), manifold(_merged(vertices, triangles, pairs))
    on_rim = np.zeros(len(vertices), dtype=bool)
    on_rim[open_edges(triangles)[0]] = True
    vertices[vertices[:, 1] < ONE_POINT * length, 1] = 0.0
    touching = on_rim[triangles].any(axis=1)
    rim = triangles[touching]
    for gap in np.geomspace(2e-5, WIDEST_GAP, 5) * length:
        for _ in range(_MOST_ROUNDS):
            edges, sides = open_edges(rim)
            loose = on_rim[edges].all(axis=1) & vertices[edges, 1].any(axis=1)
            loose[loose] = ~_around_small_hole(vertices, edges[loose], 2 * gap)
            edges, sides = edges[loose], sides[loose]
            rim, changed = _zipped(vertices, rim, edges, sides, gap)
            if not changed:
                break
    triangles = np.concatenate([triangles[~touching], rim])
    edge_ends = open_edges(triangles)[0].ravel()
    vertices[edge_ends[vertices[edge_ends, 1] < _ON_CENTREPLANE * length], 1] = 0.0
    triangles = manifold(triangles[vertices[triangles, 1].any(axis=1)])
    return compacted(vertices, _untangled(vertices, triangles, has_knife_edges))


def open_edges(triangles: Integers) -> tuple[Integers, Integers]:
    """The (k, 2) edges that one triangle alone uses, as it runs them, and each one's place in `triangles.ravel()`."""
    _, sides, uses = edges_of(triangles)
    places = np.flatnonzero(uses[sides.ravel()] == 1)
    return np.column_stack(
        [triangles.ravel()[places], np.roll(triangles, -1, axis=1).ravel()[places]]
    ), places


def neighbours(triangles: Integers) -> tuple[Integers, Integers]:
    """The (k, 2) pairs of triangles that share an edge, and the (k, 2) vertices of those edges."""
    edges, sides, _ = edges_of(triangles)
    order = np.argsort(sides.ravel(), kind="stable")
    ordered = sides.ravel()[order]
    shared = np.flatnonzero(ordered[1:] == ordered[:-1])
    return np.column_stack([order[shared], order[shared + 1]]) // 3, edges[ordered[shared]]


def groups(pairs: Integers, count: int) -> Integers:
    """A label for each of `count` things, the same for those that (k, 2) `pairs` connect."""
    links = sparse.coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return connected_components(links, directed=False)[1]


def largest_sheet(vertices: Floats, triangles: Integers) -> Integers:
    areas = np.linalg.norm(area_vectors(vertices[triangles]), axis=1)
    sheets = groups(neighbours(triangles)[0], len(triangles))
    return triangles[sheets == np.bincount(sheets, areas).argmax()]


def manifold(triangles: Integers) -> Integers:
    """Without the triangles that run an edge the way another does: they overlap it or are wound against it."""
    triangles = triangles[np.sort(np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)[1])]
    _, sides, _ = edges_of(triangles)
    directed = 2 * sides + (triangles < np.roll(triangles, -1, axis=1))
    return triangles[(np.bincount(directed.ravel())[directed] == 1).all(axis=1)]


def loops(edges: Integers) -> list[Integers]:
    """The closed paths that open edges form, as vertices in order. None passes a vertex twice."""
    onward: dict[int, list[int]] = {}
    for start, end in edges.tolist():
        onward.setdefault(start, []).append(end)
    found = []
    for first in onward:
        path = {first: 0}
        while onward.get(here := next(reversed(path))):
            step = onward[here].pop()
            if step in path:
                tail = [path.popitem()[0] for _ in range(len(path) - path[step] - 1)]
                found.append(np.array([step, *reversed(tail)]))
            else:
                path[step] = len(path)
    return found


def _untangled(vertices: Floats, triangles: Integers, has_knife_edges: bool) -> Integers:
    """The largest sheet, cut back around folds and around vertices where it only touches itself.

    The holes that this leaves are plain ones, which can be filled.
    """
    for _ in range(_MOST_ROUNDS):
        triangles = largest_sheet(vertices, triangles)
        normals = area_vectors(vertices[triangles])
        pairs, _ = neighbours(triangles)
        sizes = np.linalg.norm(normals, axis=1)[pairs].prod(axis=1)
        tangled = _knotted(vertices, open_edges(triangles)[0])[triangles].sum(axis=1) > 0
        folds = pairs[np.einsum("ka,ka->k", *normals[pairs.T]) <= _FOLDED * sizes]
        if has_knife_edges:
            first, second = vertices[triangles[folds.T]].mean(axis=2)
            folds = folds[np.einsum("ka,ka->k", normals[folds[:, 0]], second - first) >= 0.0]
        tangled[folds] = True
        if not tangled.any():
            return triangles
        triangles = triangles[~tangled]
    return largest_sheet(vertices, triangles)


def _knotted(vertices: Floats, edges: Integers) -> Booleans:
    """The vertices that the open `edges` pass twice, or at which they turn back within the centreplane."""
    knotted = np.bincount(edges[:, 0], minlength=len(vertices)) > 1
    edges = edges[~vertices[edges, 1].any(axis=1)]
    run = vertices[edges[:, 1]] - vertices[edges[:, 0]]
    run /= np.maximum(np.linalg.norm(run, axis=1, keepdims=True), 1e-300)
    leaving = np.zeros(vertices.shape)
    leaving[edges[:, 0]] = run
    knotted[edges[(run * leaving[edges[:, 1]]).sum(axis=1) < _FOLDED, 1]] = True
    return knotted


def _merged(vertices: Floats, triangles: Integers, pairs: Integers) -> Integers:
    """Each group of paired vertices replaced by the one nearest the centreplane; collapsed triangles dropped."""
    label = groups(pairs, len(vertices))
    chosen = np.empty(label.max() + 1, dtype=np.int64)
    outermost_first = np.argsort(-vertices[:, 1], kind="stable")
    chosen[label[outermost_first]] = outermost_first
    triangles = chosen[label][triangles]
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def _around_small_hole(vertices: Floats, edges: Integers, size: float) -> Booleans:
    """Which edges belong to a group too short to be a seam. Pulling such a hole shut would fold its border."""
    group = groups(edges, len(vertices))[edges[:, 0]]
    lengths = np.linalg.norm(vertices[edges[:, 1]] - vertices[edges[:, 0]], axis=1)
    return np.bincount(group, lengths)[group] < 20 * size


def _zipped(
    vertices: Floats, triangles: Integers, edges: Integers, places: Integers, gap: float
) -> tuple[Integers, bool]:
    """One round: a loose vertex joins the end of the edge across the seam, or else splits that edge."""
    if not len(edges):
        return triangles, False
    vertex, edge, along, distance = _across_seam(vertices, edges, triangles[places // 3], gap)
    if not len(vertex):
        return triangles, False
    length = np.linalg.norm(vertices[edges[edge, 1]] - vertices[edges[edge, 0]], axis=1)
    at_end = np.minimum(along, 1 - along) * length <= distance + 0.05 * gap
    joined = np.column_stack([vertex, edges[edge, (along > 0.5).astype(int)]])[at_end]
    middles = np.full(triangles.size, -1)
    most_central_last = np.argsort(-np.abs(along - 0.5))
    splitting = most_central_last[~at_end[most_central_last]]
    middles[places[edge[splitting]]] = vertex[splitting]
    return _merged(vertices, bisect(vertices, triangles, middles.reshape(-1, 3))[0], joined), True


def _across_seam(
    vertices: Floats, edges: Integers, owners: Integers, gap: float
) -> tuple[Integers, Integers, Floats, Floats]:
    """For each loose vertex, the nearest edge within `gap` that runs the other way, how far along it, how far off."""
    start, run = vertices[edges[:, 0]], vertices[edges[:, 1]] - vertices[edges[:, 0]]
    length = np.linalg.norm(run, axis=1)
    near = KDTree(start).query_ball_point(start + run / 2, length / 2 + gap)
    edge = np.repeat(np.arange(len(edges)), [len(found) for found in near])
    own = np.concatenate(near).astype(np.int64)
    opposed = (run[own] * run[edge]).sum(axis=1) < -0.5 * length[own] * length[edge]
    apart = (owners[edge] != edges[own, :1]).all(axis=1)
    edge, own = edge[opposed & apart], own[opposed & apart]
    offset = start[own] - start[edge]
    along = np.clip((offset * run[edge]).sum(axis=1) / length[edge] ** 2, 0, 1)
    distance = np.linalg.norm(offset - along[:, None] * run[edge], axis=1)
    order = np.argsort(distance, kind="stable")
    order = order[distance[order] <= gap]
    best = order[np.unique(edges[own[order], 0], return_index=True)[1]]
    return edges[own[best], 0], edge[best], along[best], distance[best]
