"""The names, colours and layers that a STEP or IGES file gives its shapes."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from OCP.collections import Sequence_TDF_Label
from OCP.IGESAppli import IGESAppli_LevelFunction
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import (
    XCAFDoc_ColorGen,
    XCAFDoc_ColorSurf,
    XCAFDoc_ColorTool,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)

from .shapes import ShapeMap, sub_shapes
from .styles import Colour, FaceStyle

Styled = tuple[TopoDS_Shape, FaceStyle]
_AUTOMATIC_NAME = re.compile(r"|NONE|COMPOUND|SOLID|SHELL|FACE|ASSEMBLY|\d+|=>.*|Open CASCADE .*")


def styled_shapes(
    label: TDF_Label, levels: Mapping[int, str] | None, location: TopLoc_Location
) -> Iterator[Styled]:
    """The shapes under a label that have a style of their own, from the outermost inward.

    `levels` names the numbered layers of an IGES file.
    """
    if (style := _own_style(label, levels)) != FaceStyle():
        yield XCAFDoc_ShapeTool.GetShape_s(label).Moved(location), style
    original, inner = TDF_Label(), Sequence_TDF_Label()
    if XCAFDoc_ShapeTool.GetReferredShape_s(label, original):
        yield from styled_shapes(
            original, levels, location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(label))
        )
        if style.colour:
            # The colour of one copy of a part overrules that of the part.
            yield XCAFDoc_ShapeTool.GetShape_s(label).Moved(location), FaceStyle(colour=style.colour)
        return
    if not XCAFDoc_ShapeTool.GetComponents_s(label, inner):
        XCAFDoc_ShapeTool.GetSubShapes_s(label, inner)
    for child in sorted(inner, key=lambda child: XCAFDoc_ShapeTool.GetShape_s(child).ShapeType().value):
        yield from styled_shapes(child, levels, location)


def face_styles(shape: TopoDS_Shape, styled: list[Styled]) -> list[FaceStyle]:
    index = ShapeMap()
    for face in sub_shapes(shape, "face"):
        index.Add(face)
    styles = [FaceStyle()] * (index.Extent() + 1)
    for part, style in styled:
        for place in map(index.FindIndex, sub_shapes(part, "face")):
            styles[place] = style.within(styles[place])
    return styles[1:]


def level_names(model: Any) -> dict[int, str]:
    """What an IGES file calls its levels."""
    entities = (model.Entity(number) for number in range(1, model.NbEntities() + 1))
    return {
        entity.Level(): name
        for entity in entities
        if isinstance(entity, IGESAppli_LevelFunction) and (name := _description(entity))
    }


def _description(level: IGESAppli_LevelFunction) -> str:
    try:
        text = level.FuncDescription()
        return text.ToCString().strip() if text else ""
    except UnicodeDecodeError:
        return ""


def _own_style(label: TDF_Label, levels: Mapping[int, str] | None) -> FaceStyle:
    attribute, name = TDataStd_Name(), ""
    if label.IsAttribute(TDataStd_Name.GetID_s()) and label.FindAttribute(TDataStd_Name.GetID_s(), attribute):
        name = attribute.Get().ToExtString().strip()
    found = XCAFDoc_DocumentTool.LayerTool_s(label).GetLayers(label)
    layers = [found.Value(number).ToExtString() for number in range(1, found.Length() + 1)]
    level = 0
    if levels is not None:
        numbers = [int(layer) for layer in layers if layer.isdigit() and int(layer)]
        layers, level = [levels.get(number, str(number)) for number in numbers], next(iter(numbers), 0)
    return FaceStyle(() if _AUTOMATIC_NAME.fullmatch(name) else (name,), _colour(label), tuple(layers), level)


def _colour(label: TDF_Label) -> Colour | None:
    colour = Quantity_Color()
    if not any(
        XCAFDoc_ColorTool.GetColor_s(label, kind, colour) for kind in (XCAFDoc_ColorSurf, XCAFDoc_ColorGen)
    ):
        return None
    red, green, blue = (round(value, 5) for value in colour.Values(Quantity_TOC_sRGB))
    return red, green, blue
