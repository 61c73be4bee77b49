"""The exact faces of a catamaran, from those of a single hull."""

from dataclasses import replace

import numpy as np
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.TopoDS import TopoDS_Shape

from ..geometry.frame import Frame
from ..geometry.hull import Hull
from .shapes import bounds, compound, from_brep, silence, to_brep, transformed
from .styles import styled, styles_of


def twin_faces(hull: Hull, spacing: float) -> bytes:
    """The starboard hull and its mirror image, `spacing` metres apart. A half hull is made whole first."""
    silence()
    shape, styles, frame = from_brep(hull.cad or b""), styles_of(hull.cad), hull.frame
    if is_half(shape, frame):
        shape, styles = with_mirror_image(shape, frame), styles * 2
    shift = gp_Trsf()
    shift.SetTranslation(gp_Vec(*frame.axes[1] * spacing / 2 / frame.unit))
    named = [
        replace(style, names=(side, *style.names)) if style.names else style
        for side in ("Starboard hull", "Port hull")
        for style in styles
    ]
    return styled(to_brep(with_mirror_image(transformed(shape, shift), frame)), named)


def is_half(shape: TopoDS_Shape, frame: Frame) -> bool:
    """Whether a shape on the file's axes lies mostly to one side of the centreplane."""
    low, high = np.sort(frame.from_file(bounds(shape))[:, 1])
    return bool(min(-low, high) < max(-low, high) / 2)


def with_mirror_image(shape: TopoDS_Shape, frame: Frame) -> TopoDS_Shape:
    """A shape on the file's axes, and after it its image in the centreplane."""
    mirror = gp_Trsf()
    mirror.SetMirror(gp_Ax2(gp_Pnt(*frame.to_file(np.zeros(3))), gp_Dir(*frame.axes[1])))
    return compound([shape, transformed(shape, mirror)])
