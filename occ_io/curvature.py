"""The exact normals and curvature of CAD faces, at the corners of fine triangles."""

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.GeomAdaptor import GeomAdaptor_Surface
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FORWARD
from OCP.TopoDS import TopoDS, TopoDS_Face

from ..geometry.arrays import Floats
from ..geometry.mesh.curvature import CurvedMesh, neighbourhood_means
from .shapes import bounds, from_brep, sub_shapes
from .tessellation import grid_mesh, stock_mesh

# Of the shape's length. Stripes bend at the sides of the triangles, so these are finer than the solver's.
_DEFLECTION = 4e-6
_LONGEST_EDGE = 0.006
_INSET = 1e-3  # of a triangle: at a collapsed edge itself a surface has no normal


def curved_faces(cad: bytes) -> tuple[list[CurvedMesh], int]:
    """One mesh for each face, in the file's numbers and facing either way; and how many are only estimates."""
    shape = from_brep(cad)
    length = float(np.ptp(bounds(shape), axis=0).max())
    meshes, estimated = [], 0
    for face in (TopoDS.Face(each.Oriented(TopAbs_FORWARD)) for each in sub_shapes(shape, "face")):
        if grid := grid_mesh(face, _DEFLECTION * length, _LONGEST_EDGE * length):
            _, points, uv, triangles = grid
            inside = uv + _INSET * (neighbourhood_means(uv, triangles) - uv)
            meshes.append(CurvedMesh.from_derivatives(points, triangles, _derivatives(face, inside)))
            continue
        points, triangles = stock_mesh(face, _DEFLECTION * length)
        if len(triangles):
            meshes.append(CurvedMesh.from_triangles(points, triangles))
            estimated += 1
    return meshes, estimated


def _derivatives(face: TopoDS_Face, uv: Floats) -> Floats:
    evaluate = GeomAdaptor_Surface(BRep_Tool.Surface_s(face)).D2
    point, vectors = gp_Pnt(), [gp_Vec() for _ in range(5)]
    found = []
    for u, v in uv.tolist():
        evaluate(u, v, point, *vectors)
        found.append([vector.Coord() for vector in vectors])
    return np.array(found).swapaxes(0, 1)
