"""From what a reader found to a floating hull: units, axes, centreplane, waterline and bow."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...messages import Message
from ..frame import Frame
from ..hull import Hull, Reading
from ..hydrostatics import waterline_segments
from ..mesh.triangles import clip
from .axes import bow_is_aft, upright
from .given import chosen_triangles, combined, excluded_parts
from .left_out import boxes_around, in_the_water
from .log import Log
from .model import UNITS, Model, Placement, axis_name
from .skin import outer_skin
from .soundness import check_symmetry, check_wetted
from .units import unit_of
from .waterline import checked_lpp, water_level

__all__ = ["UNITS", "place"]


def place(
    model: Model,
    placement: Placement | None = None,
    name: str = "hull",
    path: Path | None = None,
    *,
    needs_waterline: bool = True,
) -> Hull:
    """Float `model` as `placement` says, detecting what it leaves open.

    A file whose origin is not on a plausible waterline is refused unless one is given. Work that does not depend
    on the draft passes `needs_waterline=False`, and gets half the depth with a warning.
    """
    log = Log(path or name, warnings=list(model.warnings))
    given = combined(placement or Placement(), model.stated, log)
    corners, parts = chosen_triangles(model, given.exclude, log)
    unit = unit_of(model.unit, given, float(np.ptp(corners, axis=(0, 1)).max()), log)
    frame, corners = upright(corners * unit, given, log)
    skin = outer_skin(corners, parts, model.part_names)
    if not len(skin.triangles):
        raise log.refusal("holds no surface that encloses a hull.", "Export the hull's outer shell.")
    log.warnings += skin.notes
    vertices, triangles, fittings = skin.vertices, skin.triangles, skin.fittings
    left_out, covers = (frame.to_file_metres(each) / unit for each in (skin.left_out, skin.covers))
    excluded = excluded_parts(model, given.exclude)
    reading = Reading(model.source_points, np.concatenate([left_out, *excluded]), covers)
    if bow_is_aft(vertices[triangles], given, frame, log):
        vertices, triangles = vertices * [-1.0, 1.0, 1.0], triangles[:, ::-1]
        fittings = fittings * [-1.0, 1.0, 1.0]
        frame = replace(frame, axes=frame.axes * np.array([[-1.0], [-1.0], [1.0]]))
    level = water_level(vertices[triangles], given, frame, needs_waterline, log)
    if log.assumed["symmetry"] == "whole":
        check_symmetry(clip(corners, 2, level)[0], log)
    length = float(np.ptp(vertices[:, 0]))
    ends = waterline_segments(vertices[triangles] - [0.0, 0.0, level], length)[:, :, 0]
    if not ends.size:
        raise log.refusal(
            "has no surface at the waterline.", Message("Check {option.waterline} or {option.draft}.")
        )
    shift = np.array([ends.min(), 0.0, level])
    frame = Frame(frame.axes + 0.0, frame.to_file_metres(shift), unit)
    check_wetted((vertices - shift)[triangles], log)
    lpp = checked_lpp(given.lpp, float(np.ptp(ends)), log)
    if given.bow is None:
        log.assumed["bow"] = axis_name(-frame.axes[0])
    triangles = np.ascontiguousarray(triangles)
    hull = Hull(
        vertices - shift, triangles, lpp, frame, name, path, model.cad, log.assumed, tuple(log.warnings)
    )
    wet = [in_the_water(frame.from_file(part), hull.vertices[triangles], length) for part in excluded]
    boxes = boxes_around(np.concatenate([fittings - shift, *wet]), length)
    return replace(hull, left_out=frame.to_file(boxes), reading=reading, table=model.table)
