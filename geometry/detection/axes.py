"""The hull's axes on those of its file: chosen from what is given and what the shape shows."""

import numpy as np

from ...messages import Message, Setting
from ..arrays import Floats
from ..frame import Frame
from ..mesh.triangles import bounds
from . import orientation
from .bow import bow_evidence
from .log import Log
from .model import Placement, axis_name, direction_of
from .twin_hulls import has_twin_hulls

_CLEAR_LEAD = 0.7  # in an orientation's score


def upright(corners: Floats, given: Placement, log: Log) -> tuple[Frame, orientation.Orientation]:
    """A frame with z up and y = 0 on the centreplane, and the way in which the triangles lie."""
    extent = _extent_of_one_hull(corners)
    level_axes = [axis for axis in range(3) if given.up is None or "xyz"[axis] != given.up[1]]
    along = max(level_axes, key=lambda axis: extent[axis])
    aft = -direction_of(given.bow) if given.bow else np.eye(3)[along]
    if extent[along] > 1.5 * (extent @ np.abs(aft)):
        raise log.refusal(
            f"is longest along {'xyz'[along]}, so its bow is not at {given.bow}.",
            Message("Check {option.bow}."),
        )
    ups = [given.up] if given.up else [up for up in ("+z", "+y", "+x") if not direction_of(up) @ aft]
    orientations = orientation.orientations(corners, aft, [direction_of(up) for up in ups])
    if not orientations:
        raise log.refusal(
            "is asymmetric: it has no centreplane along the file's axes.",
            Message(
                "Only a symmetric vessel, or half of one, is supported. If it is heeled or turned, align it "
                "with the axes; otherwise give {option.up}."
            ),
        )
    candidate = orientations[0]
    turned, frame = candidate.apply(corners), Frame(candidate.axes, candidate.axes[1] * candidate.centre)
    del corners
    log.assumed["symmetry"] = "half" if candidate.side else "whole"
    if candidate.side:
        log.assumed["side"] = axis_name(candidate.axes[1] * candidate.side)
    log.assumed["centreplane_m"] = float(frame.origin.sum()) + 0.0
    if given.up and orientation.is_upside_down(turned):
        log.warn(f"With {given.up} up the hull looks upside down.", Message("Check {option.up}."))
    if not candidate.side and not has_twin_hulls(turned):
        _check_demihull(turned, candidate.centre, log)
    if given.up is None:
        log.assumed["up"] = up = axis_name(frame.axes[2])
        rivals = [
            s
            for s in orientations[1:]
            if s.score > candidate.score - _CLEAR_LEAD and not s.axes[2] @ frame.axes[2]
        ]
        if rivals:
            log.warn(
                f"{up} is taken as up, but the shape allows {axis_name(rivals[0].axes[2])} too.",
                Message("If that is wrong, give {option.up}."),
            )
        elif up != "+z":
            log.warn(
                f"By the hull's shape, {up} is up in this file.",
                Message("If that is wrong, give {option.up}."),
            )
    return frame, candidate


def _extent_of_one_hull(corners: Floats) -> Floats:
    """Two hulls that lie far apart may be wider together than they are long."""
    low, high = bounds(corners)
    extent = high - low
    axis = int(extent.argmax())
    offsets = corners[:, :, axis] - (low + high)[axis] / 2
    clear = float(np.abs(offsets).min())
    if clear > extent[axis] / 6 and not (offsets[:, :1] * offsets < 0.0).any():
        extent[axis] = extent[axis] / 2 - clear
    return extent


def _check_demihull(corners: Floats, centre: float, log: Log) -> None:
    """Half of a catamaran is a whole hull that lies beside the file's own centreplane."""
    across = corners[:, :, 1] * np.sign(centre)
    half_beam, offset = float(across.max()), abs(centre)
    if not 1.2 * half_beam < offset < 0.5 * np.ptp(corners[:, :, 0]):
        return
    if abs(across.min() + offset) < 0.01 * offset:
        raise log.refusal(
            f"is half of a catamaran, with a hull {offset:.4g} m off the centreplane, but has too little room under "
            "its bridge deck to be read so.",
            "Export the whole vessel.",
        )
    log.warn(
        f"The hull lies {offset:.4g} m beside the file's origin, and is taken alone.",
        Message("If it is one hull of a catamaran, give {both}.", both=Setting("spacing", 2 * offset)),
    )


def bow_is_aft(corners: Floats, given: Placement, frame: Frame, log: Log) -> bool:
    """Whether the hull has to be turned end for end."""
    signs = bow_evidence(corners)
    evidence = sum(signs)
    if given.bow is not None:
        if evidence < -0.7:
            log.warn(f"The end at {given.bow} looks like a stern.", Message("Check {option.bow}."))
        return False
    turn = evidence < -0.02
    if abs(evidence) < max(0.5, 0.4 * np.abs(signs).sum()):
        bow = axis_name(frame.axes[0] * (1 if turn else -1))
        log.warn(
            f"The shape does not show clearly which end is the bow; it is taken at {bow}.",
            Message("If that is wrong, give {option.bow}."),
        )
    return turn
