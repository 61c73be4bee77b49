"""From what a reader found to a floating hull: units, axes, centreplane, waterline and bow."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...messages import Message
from ..arrays import Floats
from ..frame import Frame
from ..hull import Hull, Reading
from ..hydrostatics import waterline_segments
from ..mesh.triangles import batches, clip
from .axes import bow_is_aft, upright
from .bow import one_side
from .given import chosen_triangles, combined, corners_of, excluded_parts
from .holes import report_holes, with_holes_covered
from .left_out import boxes_around, in_the_water, report_appendages
from .log import Log
from .model import UNITS, Model, Placement, axis_name
from .skin import Skin, outer_skin
from .soundness import check_symmetry, check_wetted
from .twin_hulls import floats_on_two_hulls, has_twin_hulls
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
    chosen, parts, extent = chosen_triangles(model, given.exclude, log)
    unit = unit_of(model.unit, given, extent, log)
    # The corners of a large mesh are gathered anew for each step, so that they do not add to the peak of memory.
    frame, orientation = upright(corners_of(model, chosen, unit), given, log)
    is_catamaran = _is_catamaran(orientation.apply(corners_of(model, chosen, unit)), given, frame)
    skin = outer_skin(
        orientation.apply(corners_of(model, chosen, unit)), parts, model.part_names, is_catamaran=is_catamaran
    )
    if skin is None:
        raise log.refusal("holds no surface that encloses a hull.", "Export the hull's outer shell.")
    log.warnings += skin.notes
    if is_catamaran:
        log.assumed["vessel"] = "catamaran"
    if bow_is_aft(one_side(skin), given, frame, log):
        skin = skin.moved(np.zeros(3), turned=True)
        frame = replace(frame, axes=frame.axes * np.array([[-1.0], [-1.0], [1.0]]))
    if given.bow is None:
        log.assumed["bow"] = axis_name(-frame.axes[0])
    level = water_level(skin.vertices[skin.triangles], given, frame, needs_waterline, log, is_catamaran)
    if log.assumed["symmetry"] == "whole":
        whole = (orientation.apply(corners_of(model, own, unit)) for own in batches(np.flatnonzero(chosen)))
        check_symmetry(np.concatenate([clip(own, 2, level)[0] for own in whole]), is_catamaran, log)
    skin, frame = _with_origin(np.array([0.0, 0.0, level]), skin, Frame(frame.axes + 0.0, frame.origin, unit))
    length = float(np.ptp(skin.vertices[:, 0]))
    skin, holes = with_holes_covered(skin)
    report_holes(holes, frame, log)
    ends = waterline_segments(skin.vertices[skin.triangles], length)[:, :, 0]
    if not ends.size:
        raise log.refusal(
            "has no surface at the waterline.", Message("Check {option.waterline} or {option.draft}.")
        )
    skin, frame = _with_origin(np.array([ends.min(), 0.0, 0.0]), skin, frame)
    corners = skin.vertices[skin.triangles]
    check_wetted(skin, log)
    appendage_area = report_appendages(skin, frame, log)
    lpp = checked_lpp(given.lpp, float(np.ptp(ends)), log)
    excluded = excluded_parts(model, given.exclude)
    wet = [in_the_water(frame.from_file(part), corners, length, is_catamaran) for part in excluded]
    left_out = np.concatenate([frame.to_file(skin.left_out), *excluded])
    return Hull(
        skin.vertices,
        skin.triangles,
        lpp,
        frame,
        name,
        path,
        model.cad,
        log.assumed,
        tuple(log.warnings),
        left_out=frame.to_file(boxes_around(np.concatenate([skin.fittings, *wet]), length)),
        reading=Reading(model.source_points, left_out, frame.to_file(skin.covers)),
        table=model.table,
        appendage_area=appendage_area,
        is_catamaran=is_catamaran,
    )


def _is_catamaran(corners: Floats, given: Placement, frame: Frame) -> bool:
    if has_twin_hulls(corners):
        return True
    try:
        return floats_on_two_hulls(corners, water_level(corners, given, frame, False, Log("")))
    except InputError:  # It is raised again for the skin, with the file's name.
        return False


def _with_origin(origin: Floats, skin: Skin, frame: Frame) -> tuple[Skin, Frame]:
    return skin.moved(-origin), replace(frame, origin=frame.to_file_metres(origin))
