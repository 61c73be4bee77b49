"""Hulls with appendages fused on by Open CASCADE, and meshed by it as for an STL file. Lengths are metres."""

from functools import cache

import numpy as np
from cad_hulls import block, edge, rod, ship, turned
from hullwright.occ_io.shapes import sub_shapes
from OCP.BRep import BRep_Tool
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.collections import Array1_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle, GC_MakeEllipse
from OCP.Geom import Geom_BezierCurve
from OCP.gp import gp_Pnt
from OCP.TopAbs import TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

X, Y, Z = np.eye(3)
MIRROR = np.diag([1, -1, 1])


def lofted(*sections):
    loft = BRepOffsetAPI_ThruSections(True)
    loft.SetMaxDegree(3)
    for edges in sections:
        loft.AddWire(BRepBuilderAPI_MakeWire(*edges).Wire())
    return loft.Shape()


def arc(*points):
    return BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(*(gp_Pnt(*point) for point in points)).Value()).Edge()


def ellipse(centre, first, second):
    major, minor = sorted((first, second), key=np.linalg.norm, reverse=True)
    curve = GC_MakeEllipse(*(gp_Pnt(*np.add(centre, axis)) for axis in (major, minor, 0 * major))).Value()
    return [BRepBuilderAPI_MakeEdge(curve).Edge()]


def foil(root, tip, chord, thickness, taper=0.7, sharp=True):
    """From the middle of its `root` to that of its `tip`, with a lens or an ellipse for its section."""
    across = np.cross(X, np.subtract(tip, root))
    along, across = X * chord / 2, across / np.linalg.norm(across) * thickness / 2

    def section(centre, size):
        if not sharp:
            return ellipse(centre, size * along, size * across)
        return [arc(*(centre + sign * size * np.array([-along, across, along]))) for sign in (1, -1)]

    return lofted(section(np.array(root), 1.0), section(np.array(tip), taper))


def spindle(centre, length, radius):
    places = np.sin(np.linspace(-1.5, 1.5, 7))
    radii = radius * np.sqrt(1 - places**2)
    return lofted(
        *(
            ellipse(centre + X * length / 2 * s, 1.01 * r * Y, r * Z)
            for s, r in zip(places, radii, strict=True)
        )
    )


@cache
def yacht():
    """A canoe body 10 m long from its stem at x = 0, 3 m wide and 0.55 m deep below z = 0."""
    sections = []
    for x in np.linspace(0, 10, 9):
        y, z = 1.5 * (1 - (0.98 if x < 6 else 0.7) * (x / 6 - 1) ** 2), -0.55 + 0.7 * (x / 5 - 1) ** 2
        poles = Array1_gp_Pnt(1, 5)
        for k, (across, up) in enumerate([(-y, 1), (-y, z), (0, (4 * z - 1) / 3), (y, z), (y, 1)]):
            poles.SetValue(k + 1, gp_Pnt(x, across, up))
        sections.append(
            [BRepBuilderAPI_MakeEdge(Geom_BezierCurve(poles)).Edge(), edge((x, y, 1), (x, -y, 1))]
        )
    return lofted(*sections)


def joined(hull, parts, fillet=0.0):
    """One solid. A `fillet` rounds the root of the last part."""
    for part in parts:
        union = BRepAlgoAPI_Fuse(hull, part)
        hull = union.Shape()
    if not fillet:
        return hull
    rounding = BRepFilletAPI_MakeFillet(hull)
    for each in union.SectionEdges():
        rounding.Add(fillet, TopoDS.Edge(each))
    return rounding.Shape()


def pair(*parts):
    return [*parts, *(turned(part, MIRROR) for part in parts)]


def meshed(shape, deflection):
    """(m, 3, 3) triangles."""
    shape = BRepBuilderAPI_Copy(shape).Shape()
    BRepMesh_IncrementalMesh(shape, deflection, False, 0.8)
    corners = []
    for face in sub_shapes(shape, "face"):
        mesh = BRep_Tool.Triangulation_s(TopoDS.Face(face), placed := TopLoc_Location())
        nodes = [mesh.Node(k + 1).Transformed(placed.Transformation()).Coord() for k in range(mesh.NbNodes())]
        triangles = np.array([mesh.Triangle(k + 1).Get() for k in range(mesh.NbTriangles())]) - 1
        corners.append(np.array(nodes)[triangles[:, :: -1 if face.Orientation() == TopAbs_REVERSED else 1]])
    return np.concatenate(corners)


def shaft_line(*brackets):
    return pair(
        rod((62, 3, -4.3), (92, 3, -4.6), 0.22), rod((89, 3, -4.57), (91.5, 3, -4.595), 0.4), *brackets
    )


FIN = (4.8, 0, -0.2), (5.1, 0, -2.1), 1.5, 0.18
APPENDED = {
    "spade rudder": lambda: (ship(), [foil((96, 0, 0), (96, 0, -5), 3.2, 0.6, sharp=False)]),
    "twin rudders": lambda: (ship(), pair(foil((96, 2.5, 0), (96.3, 3.2, -4.8), 2.6, 0.45))),
    "transom rudder": lambda: (ship(), [foil((101, 0, 2), (101, 0, -5), 4, 0.5)]),
    "shallow transom rudder": lambda: (ship(), [block((99, -0.15, -0.9), (104, 0.15, 2))]),
    "A-brackets": lambda: (
        ship(),
        shaft_line(*(foil((90.2, y, -2), (90.2, 3, -4.55), 0.9, 0.16, 1.0) for y in (1.6, 4.2))),
    ),
    "centreline shaft": lambda: (
        ship(),
        [rod((60, 0, -4.6), (93, 0, -5.2), 0.2), foil((91, 0, -2), (91, 0, -5.15), 1, 0.15, 1.0)],
    ),
    "bilge keels": lambda: (ship(), pair(foil((55, 6, -4), (55, 7.1, -5.1), 24, 0.12, 0.9))),
    "stabiliser fins": lambda: (ship(), pair(foil((52, 6, -3.5), (52.4, 9.6, -4.9), 2.2, 0.35))),
    "pods": lambda: (
        ship(),
        pair(foil((94, 3, 0), (94, 3, -4.8), 2.4, 0.5, 1.0), spindle((94, 3, -4.9), 6, 0.9)),
    ),
    "fin and bulb": lambda: (
        yacht(),
        [foil(*FIN), spindle((5.2, 0, -2.1), 2.4, 0.24), foil((9, 0, 0.2), (9.1, 0, -1.4), 0.5, 0.06)],
    ),
    "filleted fin": lambda: (yacht(), [foil(*FIN, sharp=False)], 0.04),
    "shoal keel": lambda: (yacht(), [foil((5, 0, -0.2), (5.3, 0, -1.25), 3.2, 0.3, 0.8, sharp=False)]),
    "shaft at one degree": lambda: (
        ship(),
        pair(rod((55, 3, -4.7), (92, 3, -5.4), 0.2), rod((90, 3, -5.35), (90, 3, -1), 0.12)),
    ),
    "twin keels": lambda: (yacht(), pair(foil((5, 0.6, -0.1), (5.3, 0.95, -1.3), 2.2, 0.2))),
}
PARTS_OF_THE_HULL = {
    "bulbous bow": lambda: (ship(), [spindle((3, 0, -3.2), 16, 1.3)]),
    "sonar dome": lambda: (ship(), [spindle((6, 0, -5.4), 11, 1.5)]),
    "keel dome": lambda: (ship(), [foil((25, 0, -4), (25, 0, -6.4), 5, 1.6, 0.8, sharp=False)]),
    "skeg": lambda: (ship(), [block((60, -0.25, -4.95), (90, 0.25, 0))]),
    "gondola": lambda: (ship(), [block((60, -0.3, -4.2), (88, 0.3, 0)), spindle((78, 0, -3.8), 28, 1.1)]),
    "twin gondolas": lambda: (
        ship(),
        pair(block((66, 2.5, -3.9), (89, 3.5, 0)), spindle((78, 3, -3.7), 28, 1.1)),
    ),
}
