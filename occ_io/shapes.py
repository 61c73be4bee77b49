"""Open CASCADE shapes: to and from BREP bytes, their parts, their size, and keeping the library quiet."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepTools import BRepTools
from OCP.collections import IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher as ShapeMap
from OCP.gp import gp_Pnt, gp_Trsf
from OCP.Message import Message
from OCP.TopAbs import (
    TopAbs_COMPOUND,
    TopAbs_EDGE,
    TopAbs_FACE,
    TopAbs_SHELL,
    TopAbs_SOLID,
    TopAbs_VERTEX,
    TopAbs_WIRE,
)
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Iterator, TopoDS_Shape
from OCP.TopTools import TopTools_FormatVersion_VERSION_1

from ..geometry.arrays import Floats

_KINDS = {
    "solid": (TopAbs_SOLID, TopoDS.Solid),
    "shell": (TopAbs_SHELL, TopoDS.Shell),
    "face": (TopAbs_FACE, TopoDS.Face),
    "wire": (TopAbs_WIRE, TopoDS.Wire),
    "edge": (TopAbs_EDGE, TopoDS.Edge),
    "vertex": (TopAbs_VERTEX, TopoDS.Vertex),
}


def silence() -> None:
    """Stop Open CASCADE from printing to standard output, which belongs to the caller."""
    Message.DefaultMessenger_s().ChangePrinters().Clear()


def to_brep(shape: TopoDS_Shape) -> bytes:
    """BREP text without triangles, in the version that every FreeCAD reads."""
    stream = io.BytesIO()
    BRepTools.Write_s(shape, stream, False, False, TopTools_FormatVersion_VERSION_1)
    return stream.getvalue()


def from_brep(data: bytes) -> TopoDS_Shape:
    shape = TopoDS_Shape()
    BRepTools.Read_s(shape, io.BytesIO(data), BRep_Builder())
    return shape


def sub_shapes(shape: TopoDS_Shape, kind: str) -> list[Any]:
    """Each distinct solid, shell, face, wire, edge or vertex of `shape`."""
    code, cast = _KINDS[kind]
    found = ShapeMap()
    TopExp.MapShapes_s(shape, code, found)
    return [cast(found.FindKey(k)) for k in range(1, found.Extent() + 1)]


def leaves(shape: TopoDS_Shape) -> Iterator[TopoDS_Shape]:
    """What is inside all compounds."""
    if shape.ShapeType() != TopAbs_COMPOUND:
        yield shape
        return
    members = TopoDS_Iterator(shape)
    while members.More():
        yield from leaves(members.Value())
        members.Next()


def compound(shapes: list[Any]) -> TopoDS_Compound:
    whole, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def bounds(shape: TopoDS_Shape) -> Floats:
    """The (2, 3) lowest and highest corner of a box around the shape, which may be a little loose."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box, False)
    box.SetGap(0.0)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


def scaled(shape: TopoDS_Shape, factor: float) -> TopoDS_Shape:
    """A copy scaled about the origin."""
    if factor == 1.0:
        return shape
    scaling = gp_Trsf()
    scaling.SetScale(gp_Pnt(0.0, 0.0, 0.0), factor)
    return transformed(shape, scaling)


def transformed(shape: TopoDS_Shape, transform: gp_Trsf) -> TopoDS_Shape:
    """A copy with geometry of its own."""
    return BRepBuilderAPI_Transform(shape, transform, True).Shape()
