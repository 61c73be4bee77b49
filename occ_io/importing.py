"""The side of reading that runs in the child process: a file's named shapes as a model."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.collections import Sequence_TCollection_AsciiString, Sequence_TDF_Label
from OCP.GCPnts import GCPnts_TangentialDeflection
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape, TopoDS_Shell
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from ..errors import InputError
from ..geometry.arrays import Floats
from ..geometry.detection.model import Model, is_named
from .reading import MOST_FACES
from .shapes import ShapeMap, bounds, compound, from_brep, leaves, scaled, sub_shapes, to_brep
from .style_reading import Styled, face_styles, level_names, styled_shapes
from .styles import styled
from .tessellation import DEFLECTION, tessellate

_STEP_UNITS = {
    "millimet": 0.001,
    "centimet": 0.01,
    "met": 1.0,
    "inch": 0.0254,
    "foot": 0.3048,
    "feet": 0.3048,
}


@dataclass(frozen=True)
class _Content:
    """`shape` is in millimetres, or in the file's own numbers if that states no `unit`.

    `styled` lists shapes inside it with their names, colours and layers, from the outermost inward.
    """

    shape: TopoDS_Shape
    unit: float | None
    styled: list[Styled]
    faults: int


def load_model(file: Path, path: Path, format: str, exclude: tuple[str, ...]) -> Model:
    """The bytes are in `file`, and messages name `path`."""
    content = _load(file, path, format)
    to_file = 0.001 / content.unit if content.unit else 1.0
    shape = _with_faces(content.shape, path)
    if shape is None:
        curves = tuple(curve * to_file for curve in _polylines(content.shape))
        if not curves:
            raise InputError.about(
                path, "holds no surface and no curve that can be read.", "Export the hull's faces."
            )
        return Model(np.zeros((0, 3)), np.zeros((0, 3), dtype=int), unit=content.unit, curves=curves)
    vertices, triangles, face_of = tessellate(shape)
    faces = sub_shapes(shape, "face")
    face_names = ["/".join(style.names) for style in face_styles(shape, content.styled)]
    warnings = []
    if lost := len(faces) - len(np.unique(face_of)):
        warnings.append(
            f"{lost} of the {len(faces)} faces have no area or cannot be meshed, and are left out."
        )
    if content.faults:
        warnings.append(
            f"{content.faults} entities of the file are damaged. Check that the hull is complete."
        )
    dropped = [
        f for f, name in zip(faces, face_names, strict=True) if any(is_named(name, p) for p in exclude)
    ]
    exact = all(BRep_Tool.IsGeometric_s(face) for face in faces) and len(dropped) < len(faces)
    names, part_of = np.unique(face_names, return_inverse=True)
    kept = _without(shape, dropped)
    return Model(
        vertices * to_file,
        triangles,
        parts=part_of[face_of] if any(face_names) else None,
        part_names=tuple(names.tolist()) if any(face_names) else (),
        unit=content.unit,
        cad=styled(to_brep(scaled(kept, to_file)), face_styles(kept, content.styled)) if exact else None,
        warnings=tuple(warnings),
    )


def _load(file: Path, path: Path, format: str) -> _Content:
    """IGES and STEP arrive in millimetres, which Open CASCADE's repairs are tuned for."""
    if format == "brep":
        shape = from_brep(file.read_bytes())
        if shape.IsNull():
            raise _unparsed(path, format)
        return _Content(shape, None, [], 0)
    reader = STEPCAFControl_Reader() if format == "step" else IGESCAFControl_Reader()
    Interface_Static.SetIVal_s("read.stepcaf.subshapes.name", 1)
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    if reader.ReadFile(str(file)) != IFSelect_RetDone:
        raise _unparsed(path, format)
    reader.Transfer(document)
    plain = reader.ChangeReader() if format == "step" else reader
    roots = Sequence_TDF_Label()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    shape = compound([XCAFDoc_ShapeTool.GetShape_s(root) for root in roots])
    _count_faces(shape, path)
    levels = None if format == "step" else level_names(plain.IGESModel())
    shapes = [entry for root in roots for entry in styled_shapes(root, levels, TopLoc_Location())]
    unit = _step_unit(plain) if format == "step" else plain.IGESModel().GlobalSection().UnitValue() / 1000.0
    return _Content(shape, unit, shapes, _faults(plain))


def _unparsed(path: Path, format: str) -> InputError:
    return InputError.about(
        path, f"is damaged: its {format.upper()} text cannot be parsed.", "Export it again."
    )


def _count_faces(shape: TopoDS_Shape, path: Path) -> int:
    """Counted one by one, since nested assemblies can repeat a face more often than memory would hold."""
    explorer, count = TopExp_Explorer(shape, TopAbs_FACE), 0
    while explorer.More():
        count += 1
        if count > MOST_FACES:
            raise InputError.about(
                path, f"has over {MOST_FACES:,} faces, the most that are read.", "Export fewer parts."
            )
        explorer.Next()
    return count


def _faults(reader: Any) -> int:
    """The entities whose text could not be parsed, or that refer to missing ones."""
    model = reader.WS().Model()
    broken = sum(model.IsErrorEntity(k) for k in range(1, model.NbEntities() + 1))
    check = model.GlobalCheck(True)
    # Older versions of IGES have a shorter global section, which does no harm.
    fails = [check.CFail(k) for k in range(1, check.NbFails() + 1)]
    return broken or sum("Global Section : Incorrect number" not in fail for fail in fails)


def _step_unit(reader: Any) -> float:
    lengths = Sequence_TCollection_AsciiString()
    reader.FileUnits(lengths, Sequence_TCollection_AsciiString(), Sequence_TCollection_AsciiString())
    name = lengths.Value(1).ToCString().lower() if lengths.Length() else ""
    return next((size for start, size in _STEP_UNITS.items() if name.startswith(start)), 0.001)


def _with_faces(shape: TopoDS_Shape, path: Path) -> TopoDS_Shape | None:
    """The solids, shells and faces, without construction curves and points."""
    if shape.IsNull() or not _count_faces(shape, path):
        return None
    bodies = [leaf for leaf in leaves(shape) if sub_shapes(leaf, "face")]
    return bodies[0] if len(bodies) == 1 else compound(bodies)


def _without(shape: TopoDS_Shape, faces: list[Any]) -> TopoDS_Shape:
    """`shape` less `faces`. A solid that loses only some of its faces becomes a shell."""
    if not faces:
        return shape
    gone = ShapeMap()
    for face in faces:
        gone.Add(face)
    kept = []
    for leaf in leaves(shape):
        own = sub_shapes(leaf, "face")
        left = [face for face in own if not gone.Contains(face)]
        if left:
            kept.append(leaf if len(left) == len(own) else _shell(left))
    return compound(kept)


def _shell(faces: list[Any]) -> TopoDS_Shell:
    shell, builder = TopoDS_Shell(), BRep_Builder()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face)
    return shell


def _polylines(shape: TopoDS_Shape) -> Iterator[Floats]:
    edges = [] if shape.IsNull() else [e for e in sub_shapes(shape, "edge") if BRep_Tool.IsGeometric_s(e)]
    if not edges:
        return
    deflection = 0.2 * DEFLECTION * float(np.ptp(bounds(shape), axis=0).max())
    for edge in edges:
        points = GCPnts_TangentialDeflection(BRepAdaptor_Curve(edge), 0.05, deflection, 12)
        yield np.array([points.Value(k).Coord() for k in range(1, points.NbPoints() + 1)])
