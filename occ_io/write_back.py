"""Apply a shape change to a hull's exact faces, keeping every face, edge and vertex and how they join."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepLib import BRepLib, BRepLib_ValidateEdge
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_Plane
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.IntTools import IntTools_FClass2d
from OCP.TopAbs import TopAbs_FORWARD, TopAbs_OUT, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

from ..errors import InputError
from ..geometry.arrays import Booleans, Floats, Move
from ..geometry.detection.holes import with_holes_covered
from ..geometry.detection.orientation import is_backdrop
from ..geometry.detection.skin import outer_skin
from ..geometry.hull import Hull
from .nurbs import curve_source, surface_source, to_curve, to_surface
from .refit import Evaluate, Knots, probe_counts, refit
from .shapes import bounds, from_brep, silence, sub_shapes, to_brep
from .styles import styled, styles_of
from .tessellation import tessellate

TOLERANCE = 5e-5
"""Of Lpp: how far the new faces may be from the displaced ones."""
_AIM = 0.1  # of the tolerance, so that two faces that are fitted apart still meet well within it
_STILL = 1e-9  # of Lpp


def deform(hull: Hull, move: Move) -> Hull:
    """`hull` with its exact faces moved and triangles made from them anew. The frame and Lpp stay.

    A warning is added if the faces miss `TOLERANCE`, or if any is invalid.
    """
    shape, deviation = deformed_shape(hull, move)
    warnings = hull.warnings
    if deviation > TOLERANCE * hull.lpp:
        warnings += (
            f"The changed faces are up to {deviation:.3g} m from the designed surface, because the change has a "
            "kink or a step. Widen its region or tighten its bounds.",
        )
    warnings += _invalidity(shape, hull)
    vertices, triangles, _ = tessellate(shape)
    corners = hull.frame.from_file(vertices)[triangles]
    corners = corners[~is_backdrop(corners)]
    if -corners[:, :, 1].min() > 2.0 * corners[:, :, 1].max():
        corners[:, :, 1] *= -1.0
    if (skin := outer_skin(corners, is_catamaran=hull.is_catamaran)) is None:
        raise InputError.about(
            hull.path or hull.name, "has no skin left after the change.", "Tighten the bounds of the change."
        )
    skin, _ = with_holes_covered(skin)
    cad = styled(to_brep(shape), styles_of(hull.cad))
    return replace(hull, vertices=skin.vertices, triangles=skin.triangles, cad=cad, warnings=warnings)


def _invalidity(shape: TopoDS_Shape, parent: Hull) -> tuple[str, ...]:
    """Each face is judged by itself, so that one bad face of the parent does not hide what the change has done."""
    if BRepCheck_Analyzer(shape).IsValid():
        return ()
    original, faces = from_brep(parent.cad or b""), sub_shapes(shape, "face")
    were_valid = {
        face_number: BRepCheck_Analyzer(before).IsValid()
        for face_number, (face, before) in enumerate(zip(faces, sub_shapes(original, "face"), strict=True))
        if not BRepCheck_Analyzer(face).IsValid()
    }
    if not were_valid:
        warning = "The changed shape fails Open CASCADE's validity check. Tighten the bounds of the change."
        return (warning,) if BRepCheck_Analyzer(original).IsValid() else ()
    broken = [face_number for face_number, was_valid in were_valid.items() if was_valid]
    x, y, z = bounds(faces[(broken or list(were_valid))[0]]).mean(axis=0) * parent.frame.unit
    remedy = "Tighten the bounds of the change, or repair them in CAD." if broken else "Repair them in CAD."
    return (
        f"Open CASCADE finds {len(were_valid)} of the {len(faces)} changed faces invalid, of which "
        f"{len(were_valid) - len(broken)} were so in the source. One lies around x = {x:.4g}, y = {y:.4g}, "
        f"z = {z:.4g} m. {remedy}",
    )


def deformed_shape(hull: Hull, move: Move) -> tuple[TopoDS_Shape, float]:
    """The moved faces on the file's axes, and their largest measured distance in metres from where they belong."""
    if hull.cad is None:
        raise InputError.about(
            hull.path or hull.name, "has no CAD faces to change.", "Fit surfaces to it first."
        )
    silence()
    frame = hull.frame

    def on_file(points: Floats) -> Floats:
        placed = frame.from_file(points)
        return points + (move(placed) - placed) @ frame.axes / frame.unit

    # The copy gives each instance of a repeated part its own geometry.
    shape = BRepBuilderAPI_Copy(from_brep(hull.cad)).Shape()
    return shape, _Deformer(on_file, hull.lpp / frame.unit).apply(shape) * frame.unit


@dataclass(frozen=True)
class _Deformer:
    """`move` and `length` are on the file's axes and in its numbers."""

    move: Move
    length: float

    def apply(self, shape: TopoDS_Shape) -> float:
        """Change `shape` in place, and return the largest deviation."""
        builder = BRep_Builder()
        # Faces go first: a plane's trimming curves are projected from the edges as they still are.
        faces = [TopoDS.Face(face.Oriented(TopAbs_FORWARD)) for face in sub_shapes(shape, "face")]
        deviations = [self._move_face(face, builder) for face in faces]
        deviations += [self._move_edge(edge, builder) for edge in sub_shapes(shape, "edge")]
        vertices = sub_shapes(shape, "vertex")
        points = self.move(np.array([BRep_Tool.Pnt_s(vertex).Coord() for vertex in vertices]))
        for vertex, point in zip(vertices, points.tolist(), strict=True):
            builder.UpdateVertex(vertex, gp_Pnt(*point), BRep_Tool.Tolerance_s(vertex))
        BRepTools.RemoveUnusedPCurves_s(shape)
        _widen_tolerances(shape, builder, TOLERANCE * self.length)
        return max(deviations)

    def _shifts(self, evaluate: Evaluate, knots: Sequence[Knots]) -> Floats:
        counts = probe_counts(evaluate, knots, self.length)
        grid = [np.linspace(k.sequence[0], k.sequence[-1], n) for k, n in zip(knots, counts, strict=True)]
        points = evaluate(grid)[..., :3].reshape(-1, 3)
        return self.move(points) - points

    def _move_face(self, face: TopoDS_Face, builder: BRep_Builder) -> float:
        evaluate, knots = surface_source(BRep_Tool.Surface_s(face), BRepTools.UVBounds_s(face))
        shifts = self._shifts(evaluate, knots)
        if np.abs(shifts).max() < _STILL * self.length:
            return 0.0
        edges = sub_shapes(face, "edge")
        adaptor = BRepAdaptor_Surface(face, False)
        if adaptor.GetType() == GeomAbs_Plane:
            normal = np.array(adaptor.Plane().Axis().Direction().Coord())
            if np.abs(shifts @ normal).max() < _STILL * self.length:
                # A plane that slides in itself stays a plane, and takes its new outline from the edges.
                for edge in edges:
                    builder.UpdateEdge(edge, None, face, 0.0)
                return 0.0
        classifier = IntTools_FClass2d(face, 1e-9)

        def on_face(parameters: Floats) -> Booleans:
            return np.array([classifier.Perform(gp_Pnt2d(*uv)) != TopAbs_OUT for uv in parameters.tolist()])

        fit = refit(evaluate, knots, self.move, self.length, _AIM * TOLERANCE * self.length, on_face)
        trims = [(_trimming_curves(edge, face), BRep_Tool.Range_s(edge, face)) for edge in edges]
        builder.UpdateFace(face, to_surface(fit), TopLoc_Location(), BRep_Tool.Tolerance_s(face))
        for edge, (curves, span) in zip(edges, trims, strict=True):
            builder.UpdateEdge(TopoDS.Edge(edge.Oriented(TopAbs_FORWARD)), *curves, face, 0.0)
            builder.Range(edge, face, *span)
        return fit.deviation

    def _move_edge(self, edge: TopoDS_Edge, builder: BRep_Builder) -> float:
        curve = None if BRep_Tool.Degenerated_s(edge) else BRep_Tool.Curve_s(edge, 0.0, 0.0)
        if curve is None:
            return 0.0
        span = BRep_Tool.Range_s(edge)
        evaluate, knots = curve_source(curve, *span)
        if np.abs(self._shifts(evaluate, knots)).max() < _STILL * self.length:
            return 0.0
        fit = refit(evaluate, knots, self.move, self.length, 0.25 * _AIM * TOLERANCE * self.length)
        builder.UpdateEdge(edge, to_curve(fit), 0.0)
        builder.Range(edge, *span, True)
        return fit.deviation


def _trimming_curves(edge: TopoDS_Edge, face: TopoDS_Face) -> list[Any]:
    """The edge in the face's parameters: twice for the seam of a closed surface."""
    senses = (TopAbs_FORWARD, TopAbs_REVERSED) if BRep_Tool.IsClosed_s(edge, face) else (TopAbs_FORWARD,)
    return [BRep_Tool.CurveOnSurface_s(TopoDS.Edge(edge.Oriented(sense)), face, 0.0, 0.0) for sense in senses]


def _widen_tolerances(shape: TopoDS_Shape, builder: BRep_Builder, most: float) -> None:
    """Make each edge's tolerance cover its measured distance from its faces, and each vertex's its edges.

    More than `most` is not the fit's doing: some files' trimming curves run along the right line at another pace.
    """
    for face in sub_shapes(shape, "face"):
        for edge in sub_shapes(face, "edge"):
            if not BRep_Tool.Degenerated_s(edge):
                on_face = BRepAdaptor_Curve(edge, face).CurveOnSurface()
                gap = BRepLib_ValidateEdge(BRepAdaptor_Curve(edge), on_face, True)
                gap.SetControlPointsNumber(200)
                gap.Process()
                tolerance = BRep_Tool.Tolerance_s(edge)
                if gap.IsDone() and gap.GetMaxDistance() > 0.9 * tolerance:
                    builder.UpdateEdge(edge, min(1.2 * gap.GetMaxDistance(), max(most, 1.2 * tolerance)))
    BRepLib.UpdateInnerTolerances_s(shape)
    BRepLib.UpdateTolerances_s(shape)
