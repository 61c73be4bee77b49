"""Large triangle meshes for the 3D view, packed so that one can pass many times a second.

Their points stay in the hull's frame. `placements` take them to the document: one matrix for the starboard
half, and one for its mirror image.
"""

from base64 import b64encode
from collections.abc import Sequence

import numpy as np

from ...geometry.arrays import Floats, Integers
from ...geometry.hull import Hull
from ...geometry.mesh.curvature import vertex_normals
from ...geometry.mesh.triangles import area_vectors
from ...solver.flow import Flow
from .drawing import split_along_contours, wave_surface
from .loading import Table


def packed(array: Floats | Integers) -> str:
    """Little-endian numbers of four bytes, as Base64."""
    return b64encode(array.astype("<f4" if array.dtype.kind == "f" else "<i4").tobytes()).decode()


def placement(hull: Hull, side: float = 1.0) -> Floats:
    """The 16 numbers of a matrix for row vectors. A `side` of -1 mirrors."""
    matrix = np.eye(4)
    matrix[:3, :3] = np.diag([1.0, side, 1.0]) @ hull.frame.axes / hull.frame.unit
    matrix[3, :3] = hull.frame.to_file(np.zeros(3))
    return matrix.ravel()


def skin(hull: Hull) -> Table:
    return {
        "points": packed(hull.vertices),
        "normals": packed(vertex_normals(hull.vertices, hull.triangles)),
        "triangles": packed(hull.triangles),
        "placements": [placement(hull, side) for side in (1.0, -1.0)],
    }


def strokes(lines: Sequence[Floats]) -> Table:
    """Lines on a skin, which share its placements."""
    return {"points": packed(np.concatenate([np.zeros((0, 3)), *lines])), "counts": list(map(len, lines))}


def waves(hull: Hull, flow: Flow) -> Table:
    surface = wave_surface(flow)
    points = np.nan_to_num(surface.points, posinf=0.0, neginf=0.0)
    quads = split_along_contours(surface.faces(), points[:, 2])
    return {
        "points": packed(points),
        "triangles": packed(np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])),
        "values": packed(points[:, 2]),
        "limit": _rounded(float(np.percentile(abs(points[:, 2]), 97))),
        "placements": [placement(hull, side) for side in (1.0, -1.0)],
    }


def colouring(values: Floats, limit: float, title: Sequence[str], ends: Sequence[str]) -> Table:
    """A value for each point of a surface, and its legend."""
    return {"values": packed(values), "limit": _rounded(limit), "title": title, "ends": ends}


def usual_size(points: Floats, triangles: Integers, values: Floats, percentile: float) -> float:
    """The size that the values stay below on this percentage of the area."""
    areas = np.linalg.norm(area_vectors(points[triangles]), axis=1)
    sizes = abs(values[triangles]).mean(axis=1)
    return float(np.percentile(sizes, percentile, weights=areas, method="inverted_cdf"))


def _rounded(limit: float) -> float:
    return float(f"{limit:.1g}") or 1.0
