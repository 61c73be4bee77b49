"""The closed hull as one valid solid: its faces sewn, mirrored, and capped at deck and transom.

A catamaran without a bridge deck is two.
"""

from dataclasses import replace

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from OCP.ShapeFix import ShapeFix_Shape, ShapeFix_Solid
from OCP.TopoDS import TopoDS_Shape
from scipy.spatial import KDTree

from ..errors import InputError
from ..geometry.arrays import Floats
from ..geometry.closed_hull import close_hull
from ..geometry.frame import Frame
from ..geometry.hull import Hull
from ..geometry.mesh.triangles import area_vectors
from ..geometry.parting import wet_deck_height
from .caps import caps
from .fitting import fit_note, fit_surfaces
from .isolation import ChildFailedError, isolated
from .shapes import bounds, compound, from_brep, silence, sub_shapes, to_brep, transformed
from .styles import FaceStyle, shared_names, styled, styles_of
from .tessellation import tessellate
from .twin_faces import with_mirror_image

_SEWING_TOLERANCES = (1e-6, 2e-5, 1e-4, 5e-4)
_SAME_VOLUME = 5e-3
_SAME_PLACE = 0.01  # of Lpp
_PATIENCE = 120.0


def as_solid(hull: Hull) -> tuple[Hull, list[str]]:
    """The hull with a solid as its `cad`, and notes on what was done to get one.

    The source's own faces are kept if they sew into a valid solid with the volume of the closed triangles.
    Otherwise, as with wide gaps, overlaps, appendages or inner decks, surfaces are fitted to the skin.
    """
    volume = close_hull(hull).volume
    if hull.cad is not None and (solid := _attempt(hull, volume)):
        return replace(hull, cad=styled(solid, _matched_styles(hull, solid))), []
    fitted, deviation = fit_surfaces(hull)
    # The fitted side gets a flat deck, whatever the source had, so there is no volume to compare.
    if solid := _attempt(fitted, None):
        cause = "" if hull.cad is None else "The file's own faces do not sew into a valid solid. "
        return replace(hull, cad=solid), [cause + fit_note(hull, deviation)]
    raise InputError.about(
        hull.path or hull.name,
        "cannot be closed into a valid solid, from its own faces or from fitted ones.",
        "Write an STL file instead, or close the hull in CAD.",
    )


def _matched_styles(hull: Hull, solid: bytes) -> list[FaceStyle]:
    """Each face's style from the source's face in its place or its mirror image's. A cap has what all share."""
    if not (styles := styles_of(hull.cad)):
        return []

    def places(cad: bytes) -> Floats:
        boxes = hull.frame.from_file(np.array([bounds(face) for face in sub_shapes(from_brep(cad), "face")]))
        return np.column_stack([boxes.mean(axis=1), np.ptp(boxes, axis=1)])

    source = places(hull.cad or b"")
    mirrored = source * [1.0, -1.0, 1.0, 1.0, 1.0, 1.0] + 1e-9 * hull.lpp
    distances, nearest = KDTree(np.vstack([source, mirrored])).query(places(solid))
    cap = FaceStyle(shared_names(styles))
    return [
        styles[place % len(styles)] if distance < _SAME_PLACE * hull.lpp else cap
        for distance, place in zip(distances, nearest, strict=True)
    ]


def _attempt(hull: Hull, volume: float | None) -> bytes | None:
    try:
        return isolated(
            __name__,
            "sewn_solid",
            hull.cad,
            hull.frame,
            hull.lpp,
            volume,
            _middle(hull, volume),
            seconds=_PATIENCE,
        )
    except ChildFailedError:
        return None


def _middle(hull: Hull, volume: float | None) -> float:
    """The y of the middle of the starboard one of two separate hulls, or else 0. Fitted hulls have no `volume`."""
    wet_deck = wet_deck_height(hull) if hull.is_catamaran else 0.0
    if not hull.is_catamaran or (volume and np.isfinite(wet_deck)):
        return 0.0
    y = hull.vertices[hull.vertices[:, 2] < wet_deck / 2, 1]
    return float(y.min() + y.max()) / 2


def sewn_solid(cad: bytes, frame: Frame, lpp: float, volume: float | None, middle: float) -> bytes | None:
    """BREP of the solid on the file's axes, or None if none is valid and has about `volume` m3.

    With a `middle` off the centreplane, the hull there is closed like a monohull, and then mirrored.
    """
    silence()
    shape = from_brep(cad)
    solids = sub_shapes(shape, "solid")
    own = compound(solids) if len(solids) != 1 else solids[0]
    if len(solids) == (2 if middle else 1) and _is_sound(own, volume and volume / frame.unit**3):
        return to_brep(own)
    to_hull = gp_Trsf()
    to_hull.SetValues(
        *np.column_stack([frame.axes * frame.unit, -frame.axes @ frame.origin - [0.0, middle, 0.0]]).ravel()
    )
    shape = transformed(shape, to_hull)
    if middle:
        shape = compound([face for face in sub_shapes(shape, "face") if bounds(face)[:, 1].mean() > -middle])
        volume = volume and volume / 2
    both_sides = _both_sides(shape, 1e-4 * lpp)
    for tolerance in _SEWING_TOLERANCES:
        solid = _closed(both_sides, tolerance * lpp)
        if solid is not None and _is_sound(solid, volume):
            solid = transformed(solid, to_hull.Inverted())
            return to_brep(with_mirror_image(solid, frame) if middle else solid)
    return None


def _both_sides(shape: TopoDS_Shape, thin: float) -> TopoDS_Shape:
    """The faces and, for a half, their mirror images; none that lies in the centreplane."""
    faces = compound([face for face in sub_shapes(shape, "face") if np.abs(bounds(face)[:, 1]).max() > thin])
    port, starboard = np.abs(bounds(faces)[:, 1])
    if min(port, starboard) > max(port, starboard) / 2:
        return faces
    mirror = gp_Trsf()
    mirror.SetMirror(gp_Ax2(gp_Pnt(0, 0, 0), gp_Dir(0, 1, 0)))
    return compound([faces, transformed(faces, mirror)])


def _closed(faces: TopoDS_Shape, tolerance: float) -> TopoDS_Shape | None:
    skin = _sew([transformed(faces, gp_Trsf())], tolerance).SewedShape()
    if len(sub_shapes(skin, "shell")) != 1 or (covers := caps(skin, tolerance)) is None:
        return None
    sewing = _sew([skin, *covers], tolerance)
    shells = sub_shapes(sewing.SewedShape(), "shell")
    if sewing.NbFreeEdges() or len(shells) != 1:
        return None
    healer = ShapeFix_Shape(ShapeFix_Solid().SolidFromShell(shells[0]))
    healer.Perform()
    solids = sub_shapes(healer.Shape(), "solid")
    return solids[0] if len(solids) == 1 else None


def _sew(shapes: list[TopoDS_Shape], tolerance: float) -> BRepBuilderAPI_Sewing:
    sewing = BRepBuilderAPI_Sewing(tolerance)
    for shape in shapes:
        sewing.Add(shape)
    sewing.Perform()
    return sewing


def _is_sound(solid: TopoDS_Shape, volume: float | None) -> bool:
    if not BRepCheck_Analyzer(solid).IsValid():
        return False
    return volume is None or abs(solid_volume(solid) / volume - 1) < _SAME_VOLUME


def solid_volume(solid: TopoDS_Shape) -> float:
    """From triangles, since Open CASCADE's own integration is several percent off on faces of many spans."""
    vertices, triangles, _ = tessellate(solid, deflection=1e-4, longest=0.05)
    corners = vertices[triangles] - vertices.mean(axis=0)
    return float((area_vectors(corners) * corners[:, 0]).sum() / 3)
