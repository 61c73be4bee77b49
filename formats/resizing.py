"""A hull at the scale and in the unit in which it is to be written."""

from dataclasses import replace
from math import isclose

from ..geometry.detection.model import Units
from ..geometry.detection.placement import UNITS
from ..geometry.hull import Hull
from ..occ_io.styles import styled, styles_of

_CENTIMETRE = 0.01


def resized(hull: Hull, scale: float, units: Units | None) -> Hull:
    """Scaled about its file's origin. A hull that came divided by its length leaves in metres."""
    unit = hull.frame.unit
    if units is not None:
        unit = UNITS[units]
    elif not any(isclose(unit, size) for size in (*UNITS.values(), _CENTIMETRE)):
        unit = 1.0
    cad, factor = hull.cad, scale * hull.frame.unit / unit
    if cad is not None and not isclose(factor, 1.0):
        from ..occ_io.shapes import from_brep, scaled, to_brep

        cad = styled(to_brep(scaled(from_brep(cad), factor)), styles_of(cad))
    frame = replace(hull.frame, origin=hull.frame.origin * scale, unit=unit)
    return replace(hull, vertices=hull.vertices * scale, lpp=hull.lpp * scale, frame=frame, cad=cad)
