"""Appendages that are one surface with the hull: found where they are thin, and cut off at their roots."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow
from scipy.spatial import KDTree

from ..arrays import Booleans, Floats, Integers
from ..mesh.distance import Tree
from ..mesh.open_edges import across_seams, edge_ends, open_sides
from ..mesh.patches import Patches, components
from ..mesh.seams import WIDEST_GAP
from ..mesh.triangles import batches
from .thin_parts import thin_parts
from .twin_hulls import Demihull
from .wetness import wet_sides

_SHARP = np.radians(8.0)  # a hollow edge with this angle costs 1 / e of a flat one to cut along
_LEAST_COST = 0.005
_AREA_COST = 8.0  # over the length: a root up to an eighth of the length from a thin part is worth reaching
_FARTHEST_ROOT = 0.3  # of the length
_CARRIED = 5.0  # the most area of a bulb or a pod, over that of the thin parts
_FILLET = 1.2  # of the thickness: how far a fillet may spread
_RIDGE = 0.015  # of the length: a ridge with a smaller radius may be a shaft that is half out of the hull
_CREASE = np.radians(40.0)


@dataclass(frozen=True, eq=False)
class _Joints:
    """The (k, 2) `pairs` of triangles that share an edge or face each other across a seam, and the `lengths`."""

    pairs: Integers
    lengths: Floats


def fused_appendages(
    mesh: Patches, vertices: Floats, triangles: Integers, tree: Tree, side: Integers, twin: Demihull | None
) -> tuple[Booleans, Booleans, Booleans]:
    """Which triangles are on appendages, on the fillets around them, and on a keel that may be one but stays.

    `side` is the sea's side of each triangle, or 0.
    """
    outward = _outward(mesh, tree, side)
    joints = _joints(mesh, vertices, triangles)
    thin = thin_parts(mesh, tree, outward, joints.pairs, twin)
    if not thin.found.any():
        return thin.found, thin.found, thin.doubtful
    angles = _hollow_angles(mesh, outward, joints.pairs)
    found = _cut_at_roots(mesh, joints, angles, thin.found)
    found |= _carried(mesh, joints.pairs, found)
    reach = _FILLET * float(np.quantile(thin.thickness[thin.found], 0.75))
    return found, _fillets(mesh, joints.pairs, angles, found, reach) & ~found, thin.doubtful & ~found


def _outward(mesh: Patches, tree: Tree, side: Integers) -> Integers:
    """`side`, with that of the triangles which a shaft or a strut hides. Large inner surfaces are not asked."""
    small = np.bincount(mesh.patch, mesh.areas)[mesh.patch] < 0.03 * mesh.areas[side != 0].sum()
    hidden = np.flatnonzero((side == 0) & (small | (mesh.fraction(mesh.patch, side != 0) > 0.6)))
    outward = side.copy()
    outward[hidden] = wet_sides(mesh, tree, side, hidden) @ np.array([1, -1])
    return outward


def _joints(mesh: Patches, vertices: Floats, triangles: Integers) -> _Joints:
    sides = open_sides(vertices, triangles, 0.0)
    partner = across_seams(edge_ends(mesh.corners, sides), WIDEST_GAP * mesh.length)
    seams = np.column_stack([sides, sides[partner]])[partner >= 0]
    ends = (edge_ends(mesh.corners, own) for own in batches(np.concatenate([mesh.shared, seams[:, 0]])))
    lengths = np.concatenate([np.linalg.norm(own[:, 1] - own[:, 0], axis=1) for own in ends])
    # A seam is listed from both of its sides.
    lengths[len(mesh.shared) :] /= 2
    return _Joints(np.concatenate([mesh.pairs, seams // 3]) if len(seams) else mesh.pairs, lengths)


def _hollow_angles(mesh: Patches, outward: Integers, pairs: Integers) -> Floats:
    """The angle between each pair's normals, negative on a ridge. It is pi if one of them is out of the sea."""
    votes = np.sign(np.bincount(mesh.patch, mesh.areas * outward * mesh.winding))
    facing = np.where(outward != 0, outward, votes[mesh.patch] * mesh.winding)
    first, second = (mesh.normals * facing[:, None])[pairs.T]
    angles = np.arccos(np.einsum("ka,ka->k", first, second).clip(-1.0, 1.0))
    closing = np.einsum("ka,ka->k", first - second, mesh.centres[pairs[:, 1]] - mesh.centres[pairs[:, 0]])
    return np.where(facing[pairs].all(axis=1), angles * np.sign(closing), np.pi)


def _cut_at_roots(mesh: Patches, joints: _Joints, angles: Floats, seeds: Booleans) -> Booleans:
    """The `seeds` and what lies between them and the hull, by a minimum cut that prefers hollow edges."""
    points = mesh.centres[seeds]
    reach = np.array([_FARTHEST_ROOT, 0.1, 0.1]) * mesh.length
    near = ((mesh.centres > points.min(axis=0) - reach) & (mesh.centres < points.max(axis=0) + reach)).all(
        axis=1
    )
    free = np.flatnonzero(near & ~seeds)
    source, sink = len(free), len(free) + 1
    node = np.where(seeds, source, sink)
    node[free] = np.arange(len(free))
    costs = joints.lengths * (_LEAST_COST + np.exp(-angles.clip(min=0.0) / _SHARP))
    first, second = node[joints.pairs.T]
    rows = np.concatenate([first, second, node[free]])
    columns = np.concatenate([second, first, np.full(len(free), sink)])
    bending = np.where(np.abs(angles) < _CREASE, -angles, 0.0) * joints.lengths / 2
    on_ridge = (
        np.bincount(joints.pairs.ravel(), np.repeat(bending, 2), len(seeds)) * _RIDGE * mesh.length
        > mesh.areas
    )
    area_costs = np.where(on_ridge, 0.1, 1.0) * _AREA_COST * mesh.areas / mesh.length
    costs = np.concatenate([costs, costs, area_costs[free]])
    used = rows != columns
    # The solver takes 32-bit whole numbers.
    whole = np.ceil(costs[used] * 1e9 / costs[used].sum()).astype(np.int32)
    graph = coo_array((whole, (rows[used], columns[used])), shape=(sink + 1, sink + 1)).tocsr()
    spare = graph - maximum_flow(graph, source, sink).flow
    return np.isin(node, breadth_first_order(spare > 0, source, return_predecessors=False))


def _carried(mesh: Patches, pairs: Integers, found: Booleans) -> Booleans:
    """What only the `found` triangles join to the hull: a ballast bulb, a pod or a propeller."""
    touching = found[pairs].sum(axis=1)
    piece = components(len(found), pairs[touching == 0])
    areas = np.bincount(piece, mesh.areas * ~found)
    small = areas < min(_CARRIED * mesh.areas[found].sum(), 0.25 * areas.max())
    return np.isin(piece, piece[pairs[touching == 1]]) & small[piece]


def _fillets(mesh: Patches, pairs: Integers, angles: Floats, found: Booleans, reach: float) -> Booleans:
    """The surface within `reach` of where the cut ran through a rounded root, up to any knuckle."""
    on_cut = (found[pairs].sum(axis=1) == 1) & (np.abs(angles) < _CREASE)
    if not on_cut.any():
        return found
    distance, _ = KDTree(mesh.centres[pairs[on_cut].ravel()]).query(mesh.centres, distance_upper_bound=reach)
    member = found | np.isfinite(distance)
    piece = components(len(found), pairs[member[pairs].all(axis=1) & (np.abs(angles) < _CREASE)])
    grown = np.isin(piece, piece[found])
    return grown | _carried(mesh, pairs, grown)
