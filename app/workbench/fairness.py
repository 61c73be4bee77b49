"""Curvature maps and zebra stripes, by which the eye can judge how fair a hull is."""

import numpy as np
from scipy.spatial import KDTree

from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.mesh.curvature import CurvedMesh, vertex_normals
from . import surfaces
from .loading import Table, hull_of

_FULL_COLOUR = 85  # percentile of the area: the stem and the bilge would leave the rest white
_AFT = np.array([1.0, 0.0, 0.0])


def fairness(hull: Table) -> Table:
    """From the exact faces where the hull has them, and then of those faces alone, as the document holds them."""
    ship = hull_of(hull)
    if ship.cad:
        mesh, estimated = _of_faces(ship)
        placements = [surfaces.placement(ship)]
    else:
        mesh, estimated = CurvedMesh.from_triangles(ship.vertices, ship.triangles), 1
        placements = surfaces.skin(ship)["placements"]
    source = "estimated from triangles" if estimated else "of the exact faces"

    def coloured(values: Floats, title: str, *ends: str, power: int = 1) -> Table:
        limit = surfaces.usual_size(mesh.points, mesh.triangles, values, _FULL_COLOUR)
        # A flat or developable hull would get its colours from rounding errors.
        return surfaces.colouring(values, max(limit, 1e-2 / ship.lpp**power), (title, source), ends)

    return {
        "surface": {
            "points": surfaces.packed(mesh.points),
            "normals": surfaces.packed(mesh.normals),
            "triangles": surfaces.packed(mesh.triangles),
            "placements": placements,
        },
        "is_exact": not estimated,
        "source": source,
        "lengthwise": coloured(mesh.along(_AFT), "Lengthwise curvature, 1/m", "hollow", "round"),
        "mean": coloured(mesh.mean, "Mean curvature, 1/m", "hollow", "round"),
        "gaussian": coloured(mesh.gaussian, "Gaussian curvature, 1/m2", "saddle", "dome", power=2),
    }


def _of_faces(hull: Hull) -> tuple[CurvedMesh, int]:
    """In the hull's frame. Files turn their faces either way, so the skin says which side is wet."""
    from ...occ_io.curvature import curved_faces

    assert hull.cad
    faces, estimated = curved_faces(hull.cad)
    frame, skin, outward = hull.frame, KDTree(hull.vertices), vertex_normals(hull.vertices, hull.triangles)
    placed = []
    for face in faces:
        points, normals = frame.from_file(face.points), face.normals @ frame.axes.T
        mesh = CurvedMesh(
            points, face.triangles, normals, frame.axes @ face.operators @ frame.axes.T / frame.unit
        )
        mirror = np.ones(points.shape)
        mirror[points[:, 1] < 0, 1] = -1.0
        agreement = (outward[skin.query(points * mirror)[1]] * normals * mirror).sum()
        placed.append(mesh if agreement >= 0 else mesh.turned_over())
    firsts = np.cumsum([0, *(len(mesh.points) for mesh in placed)])
    return CurvedMesh(
        np.concatenate([mesh.points for mesh in placed]),
        np.concatenate([mesh.triangles + first for mesh, first in zip(placed, firsts, strict=False)]),
        np.concatenate([mesh.normals for mesh in placed]),
        np.concatenate([mesh.operators for mesh in placed]),
    ), estimated
