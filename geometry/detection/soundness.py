"""Checks that the wetted skin is that of a sound, symmetric monohull or catamaran."""

import numpy as np

from ...messages import Message
from ..arrays import Floats
from ..mesh.triangles import area_vectors, clip
from . import orientation, twin_hulls
from .log import Log
from .skin import Skin

_SLIGHT_ASYMMETRY, _MOST_ASYMMETRY = 0.005, 0.03  # of the volume
_SMALL_LEAK, _WORST_LEAK = 0.01, 0.25  # of the volume
_SOME_MISSING = 0.002  # of the wetted profile's area
_SOME_INBOARD = 0.002  # of the wetted profile's area
_LOW_DECK = 0.01  # of the length: less than the waves between the hulls at usual speeds


def check_symmetry(wetted: Floats, is_catamaran: bool, log: Log) -> None:
    """Only one side is kept, so the other must be like it."""
    difference, missing = (twin_hulls if is_catamaran else orientation).asymmetry(wetted)
    cause = f"its two sides differ below the waterline by {100 * difference:.1f} % of the volume"
    if difference > _MOST_ASYMMETRY:
        raise log.refusal(
            f"is asymmetric: {cause}.",
            Message(
                "Only a symmetric vessel, or half of one, is supported. Export one half, or leave out what "
                "differs with {option.exclude}."
            ),
        )
    if difference > _SLIGHT_ASYMMETRY:
        log.warn(f"The hull is taken as symmetric, though {cause}.")
    if missing > _SOME_MISSING:
        log.warn(
            f"One side has holes or lacks a part, over {100 * missing:.1f} % of the wetted profile. The other side "
            "is used for both."
        )


def check_wetted(skin: Skin, log: Log) -> None:
    """Refuse what would otherwise pass for a sound hull."""
    (wetted, _), middle = clip(skin.vertices[skin.triangles], 2, 0.0), skin.middle
    # A small hull between two larger ones may have passed for an appendage.
    afloat = wetted if middle is None else np.concatenate([wetted, clip(skin.left_out, 2, 0.0)[0]])
    if orientation.has_outriggers(wetted) if middle is None else twin_hulls.has_further_hull(afloat):
        raise log.refusal(
            "is a trimaran, or another vessel with open water between more than two hulls.",
            Message(
                "Only monohulls and catamarans are supported. Export one hull alone, or leave the others out with "
                "{option.exclude}."
            ),
        )
    if middle is None:
        _check_inboard_faces(wetted, log)
    else:
        _check_bridge_deck(skin.vertices, middle, log)
    _check_leaks(wetted - [0.0, middle or 0.0, 0.0], log)


def _check_bridge_deck(points: Floats, middle: float, log: Log) -> None:
    height = float(points[points[:, 1] < 0.01 * middle, 2].min(initial=np.inf))
    if height < 0.0:
        raise log.refusal(
            "is a catamaran whose bridge deck is in the water: the hulls are joined "
            f"{-height:.4g} m under the surface.",
            Message("Give a lower {option.waterline} or a smaller {option.draft}."),
        )
    if height < _LOW_DECK * np.ptp(points[:, 0]):
        log.warn(
            f"The bridge deck is only {height:.2g} m above the water. Waves are likely to reach it, and the solver "
            "does not see it.",
            Message("Check {option.waterline} or {option.draft}."),
        )


def _check_inboard_faces(wetted: Floats, log: Log) -> None:
    normals = area_vectors(wetted)
    inboard = normals[:, 1] < -0.5 * np.linalg.norm(normals, axis=1)
    if -normals[inboard, 1].sum() > _SOME_INBOARD * normals[:, 1].sum():
        log.warn(
            f"{2 * np.linalg.norm(normals[inboard], axis=1).sum():.3g} m2 of the wetted skin face the "
            "centreplane, as on twin skegs or on shafts that are faired in. They count as hull, and the "
            "panels follow them only roughly.",
            Message("Remove appendages in CAD or with {option.exclude}."),
        )


def _check_leaks(wetted: Floats, log: Log) -> None:
    """The volume is the same taken across or upward, unless the skin has a hole."""
    _, across, upward = (area_vectors(wetted) * wetted.mean(axis=1)).sum(axis=0)
    leak = abs(across - upward) / max(across, upward, 1e-300)
    if leak > _WORST_LEAK or across <= 0.0:
        missing = "bottom" if upward < across else "side"
        raise log.refusal(
            f"is not closed below the waterline: much of its {missing} is missing.",
            Message("Export every face of the hull, and check {option.exclude} and {option.up}."),
        )
    if leak > _SMALL_LEAK:
        log.warn(
            "The hull has holes or overlaps below the waterline, so its volume is uncertain by about "
            f"{100 * leak:.0f} %.",
            "Check that every face was exported.",
        )
