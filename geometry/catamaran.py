"""A catamaran from a single hull, and the sides of its hull as halves of single ones."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..errors import InputError
from ..messages import Message, Setting
from .arrays import Floats
from .hull import Hull, Reading
from .hydrostatics import hydrostatics
from .mesh.triangles import clip, indexed
from .parting import Parting

AnyHull = TypeVar("AnyHull", bound=Hull)

_PORT = np.array([1.0, -1.0, 1.0])
_SAME_SPACING = 1e-3
_UNDER_THE_DECK = 0.99  # of its height
_WIDEST = 100.0  # of Lpp


def as_catamaran(hull: AnyHull, spacing: float) -> AnyHull:
    """Two of the hull, with `spacing` metres between their centreplanes. The frame stays, and the exact faces go.

    A catamaran that has this spacing already is given back as it is.
    """
    if hull.is_catamaran:
        return _with_own_spacing(hull, spacing)
    _check(hull, spacing)
    shift = np.array([0.0, spacing / 2, 0.0])

    def on_both_sides(starboard: Floats) -> Floats:
        return np.concatenate([starboard, starboard[:, ::-1] * _PORT]) + shift

    # Welded, so that the keel and the stem join the two sides.
    vertices, triangles, _ = indexed(on_both_sides(hull.vertices[hull.triangles]), 1e-9 * hull.lpp)
    points, left_out, covers, boxes = (
        hull.frame.to_file(on_both_sides(each))
        for each in (
            hull.source_points[:, None],
            hull.left_out_triangles,
            hull.cover_triangles,
            hull.frame.from_file(hull.left_out),
        )
    )
    return replace(
        hull,
        vertices=vertices,
        triangles=triangles,
        is_catamaran=True,
        cad=None,
        reading=Reading(points[:, 0], left_out, covers),
        left_out=boxes,
        appendage_area=2 * hull.appendage_area,
        warnings=_warnings(hull),
    )


def side_under_deck(hull: Hull, parting: Parting, side: int) -> Hull:
    """As `Parting.half`, but both sides end at the same height, just under any bridge deck."""
    half = parting.half(hull, side)
    corners, _ = clip(half.vertices[half.triangles], 2, _UNDER_THE_DECK * parting.wet_deck)
    vertices, triangles, _ = indexed(corners, 1e-9 * hull.lpp)
    return replace(half, vertices=vertices, triangles=triangles)


def _check(hull: Hull, spacing: float) -> None:
    breadth = 2 * float(hull.vertices[:, 1].max())
    remedy = Message("Give {option.spacing} the distance between the hulls' centreplanes, in metres.")
    if not 0 < spacing < _WIDEST * hull.lpp:
        cause = Message("cannot have {given}.", given=Setting("spacing", spacing))
        raise InputError.about(hull.path or hull.name, cause, remedy)
    if spacing < breadth + 1e-3 * hull.lpp:
        cause = Message(
            "is {breadth:.4g} m wide, so two of it would touch at {given}.",
            breadth=breadth,
            given=Setting("spacing", spacing),
        )
        raise InputError.about(hull.path or hull.name, cause, remedy)


def _with_own_spacing(hull: AnyHull, spacing: float) -> AnyHull:
    own = hydrostatics(hull).spacing or 0.0
    if abs(spacing - own) < _SAME_SPACING * own:
        return hull
    raise InputError.about(
        hull.path or hull.name,
        f"is a catamaran already, with a spacing of {own:.5g} m.",
        Message("Leave {option.spacing} out, or give it with a file of one hull."),
    )


def _warnings(hull: Hull) -> tuple[str, ...]:
    """Without the advice to give a spacing. What they say of areas is still of one hull."""
    kept = tuple(
        text for text in hull.warnings if not (isinstance(text, Message) and "spacing" in text.options)
    )
    if not hull.appendage_area:
        return kept
    return (*kept, f"The appendages of both hulls have {2 * hull.appendage_area:.3g} m2 of wetted surface.")
