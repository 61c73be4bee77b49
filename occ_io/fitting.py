"""CAD faces for a hull that came as offsets, section curves, panels or a mesh."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.hull import Hull
from ..geometry.parting import wet_deck_height
from ..geometry.splines.deviation import Deviation
from ..geometry.splines.hull_fit import fit_both_sides, fit_side
from ..geometry.splines.spline_surface import SplineSurface
from .shapes import to_brep
from .spline_faces import spline_shell
from .twin_faces import with_mirror_image

_PORT = np.array([1.0, -1.0, 1.0])


def fit_surfaces(hull: Hull) -> tuple[Hull, Deviation]:
    """The hull with fair B-spline faces for one side in `cad`, and how far they are from its triangles.

    The side is the one that its file has, or starboard; a catamaran gets both sides of both hulls. The triangles stay
    those of the source.
    """
    if hull.is_catamaran:
        surfaces, deviation = fit_both_sides(hull)
        starboard = spline_shell(each.with_poles(hull.frame.to_file(each.poles)) for each in surfaces)
        return replace(hull, cad=to_brep(with_mirror_image(starboard, hull.frame))), deviation
    surfaces, deviation = fit_side(hull)
    if not _came_as_port_half(hull):
        return with_faces(hull, surfaces), deviation
    mirrored = [surface.with_poles(hull.frame.to_file(surface.poles * _PORT)) for surface in surfaces]
    fitted = replace(hull, cad=to_brep(spline_shell(mirrored).Reversed()))
    return fitted, replace(deviation, where=deviation.where * _PORT)


def fit_note(hull: Hull, deviation: Deviation) -> str:
    note = f"B-spline surfaces were fitted. {deviation.describe(hull.frame)}"
    if hull.is_catamaran and np.isfinite(wet_deck_height(hull)):
        note += " They end under the bridge deck, which is left out."
    return note


def _came_as_port_half(hull: Hull) -> bool:
    side = str(hull.assumed.get("side", ""))
    return bool(side) and hull.frame.axes[1, "xyz".index(side[1])] * int(f"{side[0]}1") < 0


def with_faces(hull: Hull, surfaces: Sequence[SplineSurface]) -> Hull:
    """The hull with `surfaces`, given in its own frame, as its exact faces."""
    on_file = [surface.with_poles(hull.frame.to_file(surface.poles)) for surface in surfaces]
    return replace(hull, cad=to_brep(spline_shell(on_file)))
