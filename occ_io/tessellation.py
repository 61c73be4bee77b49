"""Faces to triangles that lie close to the surface and are short enough to follow a shape change."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.collections import Array1_double
from OCP.GeomAbs import GeomAbs_C1
from OCP.GeomAdaptor import GeomAdaptor_Surface
from OCP.gp import gp_Pnt
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

from ..geometry.arrays import Floats, Integers
from .face_mesh import sampled, triangulated
from .refinement import Surface, refined
from .shapes import bounds, sub_shapes

DEFLECTION = 2e-5
"""Of the shape's length: how far the middle of a triangle's edge may be from the surface."""
LONGEST_EDGE = 0.01


def tessellate(
    shape: TopoDS_Shape, deflection: float = DEFLECTION, longest: float = LONGEST_EDGE
) -> tuple[Floats, Integers, Integers]:
    """Vertices, triangles, and each triangle's index into `sub_shapes(shape, "face")`.

    `deflection` and `longest` are fractions of the shape's length. A face of no area has no triangles.
    """
    length = float(np.ptp(bounds(shape), axis=0).max())
    vertices: list[Floats] = [np.zeros((0, 3))]
    triangles, faces = [np.zeros((0, 3), dtype=int)], [np.zeros(0, dtype=int)]
    count = 0
    for index, face in enumerate(sub_shapes(shape, "face")):
        forward = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
        points, own = _face_mesh(forward, deflection * length, longest * length)
        vertices.append(points)
        triangles.append(count + (own[:, ::-1] if face.Orientation() == TopAbs_REVERSED else own))
        faces.append(np.full(len(own), index))
        count += len(points)
    return np.concatenate(vertices), np.concatenate(triangles), np.concatenate(faces)


def _face_mesh(face: TopoDS_Face, deflection: float, longest: float) -> tuple[Floats, Integers]:
    grid = grid_mesh(face, deflection, longest)
    return refined(*grid, deflection, longest) if grid else stock_mesh(face, deflection)


def grid_mesh(
    face: TopoDS_Face, deflection: float, longest: float
) -> tuple[Surface, Floats, Floats, Integers] | None:
    """The face's surface, and points, parameters and triangles on it. None if its outline is broken."""
    outlines = _outlines(face, deflection, longest) if BRep_Tool.IsGeometric_s(face) else []
    if not outlines or np.ptp(np.concatenate(outlines)[:, :2], axis=0).min() <= 0.0:
        return None
    adaptor = GeomAdaptor_Surface(BRep_Tool.Surface_s(face))
    value = adaptor.Value

    def surface(uv: Floats) -> Floats:
        return _coordinates(map(value, *uv.T.tolist()))

    kinks = _kinks(adaptor.NbUIntervals, adaptor.UIntervals), _kinks(adaptor.NbVIntervals, adaptor.VIntervals)
    points, uv, triangles = triangulated(surface, outlines, kinks, deflection, longest)
    return (surface, points, uv, triangles) if len(triangles) else None


def _coordinates(points: Iterable[gp_Pnt]) -> Floats:
    """(n, 3). Several times as fast as an array made from a list of tuples."""
    return np.fromiter(chain.from_iterable(map(gp_Pnt.Coord, points)), float).reshape(-1, 3)


def _kinks(count: Any, fill: Any) -> Floats:
    """An adaptor's first and last parameter, and those between at which its tangent may jump."""
    breaks = Array1_double(1, count(GeomAbs_C1) + 1)
    fill(breaks, GeomAbs_C1)
    return np.array([breaks.Value(k + 1) for k in range(breaks.Length())])


def _outlines(face: TopoDS_Face, deflection: float, longest: float) -> list[Floats]:
    """The face's loops as rows of u, v, x, y, z. None at all if their edges cannot be put in order."""
    loops = []
    for wire in sub_shapes(face, "wire"):
        explorer, edges = BRepTools_WireExplorer(wire, face), []
        while explorer.More():
            edges.append(TopoDS.Edge(explorer.Current().Oriented(explorer.Current().Orientation())))
            explorer.Next()
        unmapped = any(BRep_Tool.CurveOnSurface_s(edge, face, 0.0, 0.0) is None for edge in edges)
        if unmapped or len(edges) < len(sub_shapes(wire, "edge")):
            return []
        if edges:
            loops.append(np.concatenate([_edge_rows(edge, face, deflection, longest)[:-1] for edge in edges]))
    return loops


def _edge_rows(edge: TopoDS_Edge, face: TopoDS_Face, deflection: float, longest: float) -> Floats:
    """The points come from the edge alone, so the faces on its two sides share them."""
    trim = BRepAdaptor_Curve2d(edge, face)
    ends = [BRep_Tool.Pnt_s(end(edge)).Coord() for end in (TopExp.FirstVertex_s, TopExp.LastVertex_s)]
    if BRep_Tool.Degenerated_s(edge):
        at, points = np.linspace(trim.FirstParameter(), trim.LastParameter(), 9), np.tile(ends[0], (9, 1))
    else:
        curve = BRepAdaptor_Curve(edge) if BRep_Tool.SameParameter_s(edge) else BRepAdaptor_Curve(edge, face)

        def bundle(parameters: Floats) -> Floats:
            return _coordinates(map(curve.Value, parameters.tolist()))[:, None]

        at, points = sampled(
            bundle, _kinks(curve.NbIntervals, curve.Intervals), 0.5 * deflection, 0.8 * longest
        )
        points = np.concatenate([ends[:1], points[1:-1, 0], ends[1:]])
    uv = [trim.Value(t) for t in at.tolist()]
    surface = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face))
    allowed = deflection + BRep_Tool.Tolerance_s(edge)
    for k, coordinates in enumerate(points[1:-1].tolist(), 1):
        # A trimming curve may keep another pace than its edge, which would fold the triangles along it.
        point = gp_Pnt(*coordinates)
        if surface.Value(uv[k]).Distance(point) > allowed:
            uv[k] = surface.NextValueOfUV(uv[k], point, deflection)
    rows = np.column_stack([[pair.Coord() for pair in uv], points])
    return rows[::-1] if edge.Orientation() == TopAbs_REVERSED else rows


def stock_mesh(face: TopoDS_Face, deflection: float) -> tuple[Floats, Integers]:
    """Open CASCADE's triangles, for a face that has only triangles or whose outline is broken."""
    if BRep_Tool.IsGeometric_s(face):
        BRepMesh_IncrementalMesh(face, deflection, False, 0.3)
    location = TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(face, location)
    if mesh is None or not mesh.NbTriangles():
        return np.zeros((0, 3)), np.zeros((0, 3), dtype=int)
    placed = location.Transformation()
    points = np.array([mesh.Node(k + 1).Transformed(placed).Coord() for k in range(mesh.NbNodes())])
    return points, np.array([mesh.Triangle(k + 1).Get() for k in range(mesh.NbTriangles())]) - 1
