"""Checks that the wetted skin is that of a sound, symmetric monohull."""

import numpy as np

from ...messages import Message
from ..arrays import Floats
from ..mesh.triangles import area_vectors, clip
from . import orientation
from .log import Log

_SLIGHT_ASYMMETRY, _MOST_ASYMMETRY = 0.005, 0.03  # of the volume
_SMALL_LEAK, _WORST_LEAK = 0.01, 0.25  # of the volume
_SOME_MISSING = 0.002  # of the wetted profile's area
_SOME_INBOARD = 0.002  # of the wetted profile's area


def check_symmetry(wetted: Floats, log: Log) -> None:
    """Only one side is kept, so the other must be like it."""
    difference, missing = orientation.asymmetry(wetted)
    cause = f"its two sides differ below the waterline by {100 * difference:.1f} % of the volume"
    if difference > _MOST_ASYMMETRY:
        raise log.refusal(
            f"is asymmetric: {cause}.",
            Message(
                "Only a symmetric monohull, or half of one, is supported. Export one half, or leave out what "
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


def check_wetted(corners: Floats, log: Log) -> None:
    """Refuse what would otherwise pass for a sound monohull."""
    wetted, _ = clip(corners, 2, 0.0)
    if orientation.has_outriggers(wetted):
        raise log.refusal(
            "is a multihull, such as a catamaran or a trimaran: there is open water between its hulls.",
            Message(
                "Only monohulls are supported. Export one hull alone, or leave the others out with "
                "{option.exclude}."
            ),
        )
    normals = area_vectors(wetted)
    inboard = normals[:, 1] < -0.5 * np.linalg.norm(normals, axis=1)
    if -normals[inboard, 1].sum() > _SOME_INBOARD * normals[:, 1].sum():
        log.warn(
            f"{2 * np.linalg.norm(normals[inboard], axis=1).sum():.3g} m2 of the wetted skin face the "
            "centreplane, as on twin skegs or on shafts that are faired in. They count as hull, and the "
            "panels follow them only roughly.",
            Message("Remove appendages in CAD or with {option.exclude}."),
        )
    # The volume is the same taken across or upward, unless the skin has a hole.
    _, across, upward = (normals * wetted.mean(axis=1)).sum(axis=0)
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
