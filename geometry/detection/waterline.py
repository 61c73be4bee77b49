"""Where the water is, and the length between perpendiculars."""

import numpy as np

from ...messages import Message, Setting, joined
from ..arrays import Floats
from ..frame import Frame
from ..hydrostatics import baseline
from .log import Log
from .model import Placement, axis_name

_LEAST_FREEBOARD = 0.1  # of the draft


def water_level(
    corners: Floats, given: Placement, frame: Frame, needed: bool, log: Log, is_catamaran: bool = False
) -> float:
    """The water's z."""
    if given.draft is not None:
        return _on_hull(baseline(corners) + given.draft, corners.reshape(-1, 3), given, frame, log)
    if given.waterline is not None:
        return _on_hull(given.waterline * frame.axes[2].sum(), corners.reshape(-1, 3), given, frame, log)
    keel, top, vertical = baseline(corners), float(corners[:, :, 2].max()), axis_name(frame.axes[2])[1]
    x, y, z = corners.transpose(2, 0, 1)
    # An origin on the baseline may still have a skeg or a bar keel below it.
    is_immersed = keel + 0.1 * (top - keel) < 0.0 and y[z <= 0.0].max() > 0.5 * y.max()
    if is_immersed and top > -1e-5 * np.ptp(x):
        level = min(0.0, top)
        doubt = f" That leaves almost no freeboard, so {vertical} = 0 may be the deck."
        log.warn(
            f"No waterline was given, so it is taken at {vertical} = 0, a draft of {-keel:.4g} m."
            + (doubt if top < _LEAST_FREEBOARD * -keel else ""),
            Message("If that is wrong, give {option.waterline} or {option.draft}."),
        )
    elif needed:
        raise log.refusal(
            f"does not say where the water is, and {vertical} = 0 is not a likely waterline: "
            f"{_height_range(keel, top, frame)}.",
            joined([Message("Give {option.draft} or {option.waterline}, in metres."), log.unit_hint]),
        )
    else:
        wet_deck = z[y < 0.01 * y.max()].min(initial=top) if is_catamaran else top
        level = (keel + float(wet_deck)) / 2
        log.warn(
            "No waterline was given, so it is put at half the depth.",
            Message("Give {option.draft} or {option.waterline}."),
        )
    log.assumed["waterline_m"] = float(level * frame.axes[2].sum()) + 0.0
    return level


def _height_range(keel: float, top: float, frame: Frame) -> str:
    sign, vertical = frame.axes[2].sum(), axis_name(frame.axes[2])[1]
    keel, top = (round(height * sign, 5) + 0.0 for height in (keel, top))
    return f"the hull reaches from {vertical} = {keel:.5g} m at the keel to {top:.5g} m at the top"


def _on_hull(level: float, points: Floats, given: Placement, frame: Frame, log: Log) -> float:
    """`level`, if the hull reaches it. A skin that ends within rounding of it is taken to end on it."""
    keel, top = float(points[:, 2].min()), float(points[:, 2].max())
    if not keel + 1e-3 * (top - keel) < level <= top + 1e-3 * (top - keel):
        raise log.refusal(
            Message(
                "does not float at {given}: that waterline is off the hull, as {reach}.",
                given=Setting("draft", given.draft) if given.draft else Setting("waterline", given.waterline),
                reach=_height_range(keel, top, frame),
            ),
            joined(["Give one in between, in metres.", log.unit_hint]),
        )
    return min(level, top)


def checked_lpp(given: float | None, lwl: float, log: Log) -> float:
    if given is None:
        log.assumed["lpp_m"] = lwl
        return lwl
    if not 0.5 < given / lwl < 2.0:
        raise log.refusal(
            Message(
                "has a waterline {lwl:.5g} m long, which does not fit {lpp}.",
                lwl=lwl,
                lpp=Setting("lpp", given),
            ),
            Message(
                "{option.lpp} does not scale the hull: give it at the file's own scale, or correct {option.units}."
            ),
        )
    if not 0.85 < given / lwl < 1.15:
        log.warn(
            f"Lpp is {given:g} m but the waterline is {lwl:.5g} m long.",
            Message("Check {option.lpp} and the draft."),
        )
    return float(given)
