"""Faces that close the openings of a sewn skin, which holds both sides and lies in the hull's frame."""

from collections.abc import Callable

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.Geom import Geom_TrimmedCurve
from OCP.GeomConvert import GeomConvert
from OCP.GeomFill import GeomFill
from OCP.gp import gp_Pnt
from OCP.ShapeAnalysis import ShapeAnalysis_FreeBounds
from OCP.TopAbs import TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

from ..geometry.arrays import Floats
from ..geometry.closed_hull import transom_corner
from .shapes import bounds
from .spline_faces import COINCIDENT

_SAMPLES = 8


def caps(skin: TopoDS_Shape, tolerance: float) -> list[TopoDS_Face] | None:
    """Deck, transom and any small plane opening such as the end of a boss; None if another opening is left."""
    length = np.ptp(bounds(skin)[:, 0])
    faces = []
    for rim in _openings(skin):
        points = np.array([_points_on(edge) for edge in rim])
        if np.ptp(points[..., 0]) > length / 2:
            if (covers := _deck_and_transom(rim, points, tolerance)) is None:
                return None
            faces += covers
        elif flat := _plane_cap(rim):
            faces += flat
        elif points[..., 1].min() < -tolerance < tolerance < points[..., 1].max():
            faces += _cone(rim, points.mean(axis=(0, 1)) * [1, 0, 1])
        else:
            return None
    return faces


def _openings(skin: TopoDS_Shape) -> list[list[TopoDS_Edge]]:
    """The edges around each opening, in order."""
    wires = TopExp_Explorer(ShapeAnalysis_FreeBounds(skin, False, False).GetClosedWires(), TopAbs_WIRE)
    found = []
    while wires.More():
        edges, rim = BRepTools_WireExplorer(TopoDS.Wire(wires.Current())), []
        while edges.More():
            rim.append(edges.Current())
            edges.Next()
        found.append([edge for edge in rim if not BRep_Tool.Degenerated_s(edge)])
        wires.Next()
    return [rim for rim in found if rim]


def _points_on(edge: TopoDS_Edge) -> Floats:
    """From the edge's start in its wire, up to but without its end."""
    curve = BRepAdaptor_Curve(edge)
    ends = (curve.FirstParameter(), curve.LastParameter())
    start, end = ends[::-1] if edge.Orientation() == TopAbs_REVERSED else ends
    return np.array([curve.Value(t).Coord() for t in np.linspace(start, end, _SAMPLES, endpoint=False)])


def _deck_and_transom(rim: list[TopoDS_Edge], points: Floats, tolerance: float) -> list[TopoDS_Face] | None:
    path = points.reshape(-1, 3)
    astern = path[:, 0] > path[:, 0].mean()
    foot = int(np.where(astern, np.abs(path[:, 1]), np.inf).argmin())
    reach = transom_corner(np.roll(path, -foot, axis=0)[: len(path) // 2])
    corner = round((foot + reach) / _SAMPLES) % len(rim)
    mirrored = points[corner, 0] * [1, -1, 1]
    count = (corner - np.linalg.norm(points[:, 0] - mirrored, axis=1).argmin()) % len(rim) if reach else 0
    order = np.roll(np.arange(len(rim)), -corner)
    deck, transom = ([rim[k] for k in part] for part in np.split(order, [len(rim) - count]))
    if count and np.ptp(points[order[len(deck) :], :, 0]) > np.ptp(path[:, 0]) / 2:
        return None  # The rim runs on into a seam that is still open, such as a catamaran's keel.
    starboard = [rim[k] for k in order[: len(deck)] if _runs_along_starboard(points[k], tolerance)]
    faces = _plane_cap(deck) or [_ruled(edge, lambda pole: pole * [1, -1, 1]) for edge in starboard]
    return faces + (_plane_cap(transom) or _cone(transom, mirrored * [1, 0, 1]) if transom else [])


def _runs_along_starboard(points: Floats, tolerance: float) -> bool:
    return bool(points[:, 1].mean() > 0 and np.ptp(points[:, ::2], axis=0).max() > tolerance)


def _plane_cap(edges: list[TopoDS_Edge]) -> list[TopoDS_Face]:
    """One face, with a straight side if the edges do not close; nothing if they do not lie in a plane."""
    wire = BRepBuilderAPI_MakeWire()
    for edge in edges:
        wire.Add(edge)
    start, end = TopExp.FirstVertex_s(edges[0], True), TopExp.LastVertex_s(edges[-1], True)
    if not start.IsSame(end) and (closing := BRepBuilderAPI_MakeEdge(end, start)).IsDone():
        wire.Add(closing.Edge())
    if wire.IsDone() and (face := BRepBuilderAPI_MakeFace(wire.Wire(), True)).IsDone():
        return [face.Face()]
    return []


def _cone(edges: list[TopoDS_Edge], apex: Floats) -> list[TopoDS_Face]:
    return [_ruled(edge, lambda pole: apex) for edge in edges]


def _ruled(edge: TopoDS_Edge, image: Callable[[Floats], Floats]) -> TopoDS_Face:
    """Straight lines from the edge to its image under an affine map."""
    first, last = BRep_Tool.Range_s(edge)
    near, far = (
        GeomConvert.CurveToBSplineCurve_s(
            Geom_TrimmedCurve(BRep_Tool.Curve_s(edge, first, last), first, last)
        )
        for _ in range(2)
    )
    for index in range(1, far.NbPoles() + 1):
        far.SetPole(index, gp_Pnt(*image(np.array(near.Pole(index).Coord()))))
    return BRepBuilderAPI_MakeFace(GeomFill.Surface_s(near, far), COINCIDENT).Face()
