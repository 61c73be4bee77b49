"""A shape as a STEP file: an assembly of its named parts, with the colours and layers of their faces."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from .shapes import ShapeMap, compound, leaves, sub_shapes
from .styles import FaceStyle, shared_names


@dataclass(frozen=True)
class _Body:
    """A solid, a shell or a loose face, with the styles of its faces and the names that they share."""

    shape: TopoDS_Shape
    styles: list[FaceStyle]
    names: tuple[str, ...]


def write_step(shape: TopoDS_Shape, styles: Sequence[FaceStyle], path: Path, unit: str, name: str) -> bool:
    """`shape` is in millimetres. `name` titles the file, and names the product if its faces share no name."""
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    bodies, shared = _bodies(shape, styles), shared_names(styles)
    _add_product(document.Main(), bodies, next(iter(shared), name), min(len(shared), 1))
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).UpdateAssemblies()
    STEPCAFControl_Controller.Init_s()
    # These settings are global, and the caller may use Open CASCADE too.
    settings = {"write.step.unit": unit, "write.stepcaf.subshapes.name": "On"}
    before = {key: Interface_Static.CVal_s(key) for key in settings}
    try:
        for key, value in settings.items():
            Interface_Static.SetCVal_s(key, value)
        writer = STEPCAFControl_Writer()
        if not writer.Transfer(document):
            return False
        header = APIHeaderSection_MakeHeader(writer.ChangeWriter().Model())
        header.SetName(TCollection_HAsciiString(_escaped(name)))
        return bool(writer.Write(str(path)) == IFSelect_RetDone)
    finally:
        for key, value in before.items():
            Interface_Static.SetCVal_s(key, value)


def _bodies(shape: TopoDS_Shape, styles: Sequence[FaceStyle]) -> list[_Body]:
    index = ShapeMap()
    for face in sub_shapes(shape, "face"):
        index.Add(face)
    bodies = []
    for leaf in leaves(shape):
        own = [styles[index.FindIndex(face) - 1] for face in sub_shapes(leaf, "face")]
        bodies.append(_Body(leaf, own, shared_names(own)))
    return bodies


def _add_product(main: TDF_Label, bodies: list[_Body], name: str, depth: int) -> TDF_Label:
    """A part, or an assembly if some bodies have more than the first `depth` names. Their order is kept."""
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(main)
    if all(len(body.names) <= depth for body in bodies):
        label = _add_part(main, bodies)
    else:
        label = shapes.NewShape()
        for inner, members in groupby(bodies, key=lambda body: body.names[depth : depth + 1]):
            part = _add_product(main, list(members), inner[0] if inner else name, depth + 1)
            _set_name(shapes.AddComponent(label, part, TopLoc_Location()), inner[0] if inner else name)
    _set_name(label, name)
    return label


def _add_part(main: TDF_Label, bodies: list[_Body]) -> TDF_Label:
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(main)
    is_single = len(bodies) == 1 and bodies[0].shape.Location().IsIdentity()
    label = shapes.AddShape(
        bodies[0].shape if is_single else compound([body.shape for body in bodies]), False
    )
    looks = {(style.colour, style.layers) for body in bodies for style in body.styles}
    if len(looks) == 1:
        _set_look(label, next(style for body in bodies for style in body.styles))
    for body in bodies:
        for face, style in zip(sub_shapes(body.shape, "face"), body.styles, strict=True):
            own_names = style.names[len(body.names) :]
            if own_names or (len(looks) > 1 and (style.colour or style.layers)):
                own = shapes.AddSubShape(label, face)
                _set_name(own, "/".join(own_names))
                if len(looks) > 1:
                    _set_look(own, style)
    return label


def _set_name(label: TDF_Label, name: str) -> None:
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(_escaped(name)))


def _set_look(label: TDF_Label, style: FaceStyle) -> None:
    if style.colour:
        colour = Quantity_Color(*style.colour, Quantity_TOC_sRGB)
        XCAFDoc_DocumentTool.ColorTool_s(label).SetColor(label, colour, XCAFDoc_ColorSurf)
    for layer in style.layers:
        XCAFDoc_DocumentTool.LayerTool_s(label).SetLayer(label, TCollection_ExtendedString(_escaped(layer)))


def _escaped(text: str) -> str:
    """With STEP's own escape for what is not ASCII, which older programs need."""

    def escape(found: re.Match[str]) -> str:
        return f"\\X2\\{found[0].encode('utf-16-be', errors='replace').hex().upper()}\\X0\\"

    return re.sub(r"[^ -~]+", escape, text)
