"""A shape as an IGES file, with the name, colour and level of each face."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from OCP.IGESAppli import IGESAppli_LevelFunction
from OCP.IGESBasic import IGESBasic_Name
from OCP.IGESControl import IGESControl_Controller, IGESControl_Writer
from OCP.IGESGraph import IGESGraph_Color
from OCP.TCollection import TCollection_HAsciiString
from OCP.TopoDS import TopoDS_Shape

from .shapes import sub_shapes
from .styles import Colour, FaceStyle, shared_names

_TRIMMED_SURFACE, _FACE_OF_SOLID = 144, 510
_LABEL_WIDTH, _NAME_WIDTH = 8, 60


def write_iges(
    shape: TopoDS_Shape, styles: Sequence[FaceStyle], path: Path, unit: str, name: str, *, as_solid: bool
) -> int:
    """Returns the number of faces written. `shape` is in millimetres.

    Many programs cannot import a bare shell, so only a solid keeps its seams.
    """
    IGESControl_Controller.Init_s()
    as_solid = as_solid and bool(sub_shapes(shape, "solid"))
    writer = IGESControl_Writer("IN" if unit == "INCH" else unit, int(as_solid))
    model, title = writer.Model(), _ascii(name) or "hull"
    header = model.GlobalSection()
    header.SetSendName(TCollection_HAsciiString(title))
    header.SetFileName(TCollection_HAsciiString(title))
    header.SetAuthorName(TCollection_HAsciiString(""))
    model.SetGlobalSection(header)
    faces, styles = _add_solid(writer, shape, styles) if as_solid else _add_faces(writer, shape, styles)
    _set_names(model, faces, styles)
    _set_colours(model, faces, styles)
    # This would clear the level of the entities that name one, so it comes before them.
    writer.ComputeModel()
    _set_levels(model, faces, styles)
    return len(faces) if writer.Write(str(path)) else 0


def _add_faces(
    writer: IGESControl_Writer, shape: TopoDS_Shape, styles: Sequence[FaceStyle]
) -> tuple[list[Any], list[FaceStyle]]:
    """The entities and their styles. Added one by one, the faces keep their order and belong to no group."""
    added = [
        (entity, style)
        for face, style in zip(sub_shapes(shape, "face"), styles, strict=True)
        for entity in _add(writer, face)
    ]
    return [entity for entity, _ in added], [style for _, style in added]


def _add_solid(
    writer: IGESControl_Writer, solid: TopoDS_Shape, styles: Sequence[FaceStyle]
) -> tuple[list[Any], list[FaceStyle]]:
    faces = _add(writer, solid)
    return faces, list(styles) if len(faces) == len(styles) else [FaceStyle()] * len(faces)


def _add(writer: IGESControl_Writer, shape: TopoDS_Shape) -> list[Any]:
    """The entities that the shape's faces have become."""
    model = writer.Model()
    first = model.NbEntities() + 1
    writer.AddShape(shape)
    entities = (model.Entity(number) for number in range(first, model.NbEntities() + 1))
    return [entity for entity in entities if entity.TypeNumber() in (_TRIMMED_SURFACE, _FACE_OF_SOLID)]


def _ascii(text: str) -> str:
    """IGES is ASCII. Accents are dropped, and any other letter is given by its number in Unicode."""
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return re.sub(r"[^ -~]", lambda found: f"U{ord(found[0]):04X}", plain)[:_NAME_WIDTH].strip()


def _set_names(model: Any, faces: list[Any], styles: Sequence[FaceStyle]) -> None:
    """IGES has no assemblies. A face is named by its path below the one that holds everything."""
    outermost = min(len(shared_names(styles)), 1)
    for face, style in zip(faces, styles, strict=True):
        if name := _ascii("/".join(style.names[outermost:] or style.names)):
            face.SetLabel(TCollection_HAsciiString(name[:_LABEL_WIDTH]))
            whole = IGESBasic_Name()
            whole.Init(1, TCollection_HAsciiString(name))
            face.AddProperty(whole)
            model.AddEntity(whole)


def _set_colours(model: Any, faces: list[Any], styles: Sequence[FaceStyle]) -> None:
    defined: dict[Colour, IGESGraph_Color] = {}
    for face, style in zip(faces, styles, strict=True):
        if style.colour is None:
            continue
        if style.colour not in defined:
            defined[style.colour] = IGESGraph_Color()
            defined[style.colour].Init(*(100 * part for part in style.colour), TCollection_HAsciiString(""))
            model.AddEntity(defined[style.colour])
        face.InitColor(defined[style.colour])


def _set_levels(model: Any, faces: list[Any], styles: Sequence[FaceStyle]) -> None:
    """A level has a number. A layer that came without one gets the next that is free, and a note of its name."""
    layered = [(face, style) for face, style in zip(faces, styles, strict=True) if style.layers]
    numbers = {style.layers[0]: style.level or _number_in(style.layers[0]) for _, style in layered}
    free = (number for number in count(1) if number not in numbers.values())
    for layer in numbers:
        numbers[layer] = numbers[layer] or next(free)
        if layer != str(numbers[layer]):
            description = IGESAppli_LevelFunction()
            description.Init(2, numbers[layer], TCollection_HAsciiString(_ascii(layer)))
            description.InitLevel(None, numbers[layer])
            model.AddEntity(description)
    for face, style in layered:
        face.InitLevel(None, style.level or numbers[style.layers[0]])


def _number_in(layer: str) -> int:
    return int(layer) if re.fullmatch(r"[0-9]{1,7}", layer) else 0
