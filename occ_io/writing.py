"""A hull's exact faces as STEP, IGES or BREP, on the axes and in the units of its source."""

from collections.abc import Sequence
from math import isclose
from pathlib import Path

from OCP.TopoDS import TopoDS_Shape

from ..errors import InputError
from ..files import refuse_overwriting, staged
from ..geometry.hull import Hull
from .iges_writing import write_iges
from .shapes import from_brep, scaled, silence, sub_shapes, to_brep
from .step_writing import write_step
from .styles import FaceStyle, styles_of

_UNIT_NAMES = {1.0: "M", 0.01: "CM", 0.001: "MM", 0.0254: "INCH", 0.3048: "FT"}


def write_cad(hull: Hull, path: Path, format: str, *, as_solid: bool = False) -> list[str]:
    """Write `hull.cad` as "step", "iges" or "brep", whole or not at all. Returns notes for the user.

    IGES gets trimmed surfaces, which every program reads, unless it is to hold a closed hull `as_solid`.
    """
    if hull.cad is None:
        raise InputError.about(
            hull.path or hull.name, "has no CAD faces to write.", "Fit surfaces to it first."
        )
    refuse_overwriting(path, [hull.path])
    return write_shape(
        from_brep(hull.cad), path, format, hull.frame.unit, hull.name, styles_of(hull.cad), as_solid=as_solid
    )


def write_shape(
    shape: TopoDS_Shape,
    path: Path,
    format: str,
    unit: float,
    name: str,
    styles: Sequence[FaceStyle] = (),
    *,
    as_solid: bool = False,
) -> list[str]:
    """Write a shape whose numbers are `unit` metres each. A unit that CAD has no name for becomes metres."""
    silence()
    if format not in ("step", "iges", "brep"):
        raise InputError.about(path, f"cannot be written as {format!r}.", "Choose step, iges or brep.")
    label = next((label for size, label in _UNIT_NAMES.items() if isclose(size, unit)), None)
    if label is None:
        shape, unit, label = scaled(shape, unit), 1.0, "M"
    name = " ".join("".join(sign if sign.isprintable() else " " for sign in name).split())[:60] or "hull"
    styles = styles or [FaceStyle()] * len(sub_shapes(shape, "face"))
    with staged(path) as scratch:
        if format == "brep":
            scratch.write_bytes(to_brep(shape))
            return []
        # Open CASCADE works in millimetres, and converts to the file's unit as it writes.
        shape = scaled(shape, 1000.0 * unit)
        if format == "step":
            written = len(styles) * write_step(shape, styles, scratch, label, name)
        else:
            written = write_iges(shape, styles, scratch, label, name, as_solid=as_solid)
        if not written:
            raise InputError.about(
                path, f"cannot be written as {format.upper()}.", "Check the free space, or try BREP."
            )
    if written >= len(styles):
        return []
    return [
        f"{len(styles) - written} of the {len(styles)} faces cannot be written as IGES. Use STEP for them."
    ]
