"""What the user and the file say: the placement, and the triangles that are meant."""

from dataclasses import fields, replace

import numpy as np

from ...messages import Message, Setting
from ..arrays import Booleans, Floats, Integers
from ..mesh.triangles import bounds
from . import orientation
from .log import Log
from .model import AXES, UNITS, Model, Placement, is_named

MOST_TRIANGLES = 10_000_000


def combined(user: Placement, stated: Placement, log: Log) -> Placement:
    """The user's placement, filled in from the file's."""
    if user.waterline is not None and user.draft is not None:
        raise log.refusal(
            "was given both a waterline and a draft.",
            Message("Give {option.waterline} or {option.draft}, not both."),
        )
    if user.waterline is not None or user.draft is not None:
        stated = replace(stated, waterline=None, draft=None)
    elif stated.waterline is not None:
        stated = replace(stated, draft=None)
    names = [entry.name for entry in fields(Placement) if entry.name != "exclude"]
    taken = {name: getattr(stated, name) for name in names if getattr(user, name) is None}
    taken = {name: value for name, value in taken.items() if value is not None}
    log.assumed |= {name if isinstance(value, str) else f"{name}_m": value for name, value in taken.items()}
    given = replace(user, **taken, exclude=(*user.exclude, *stated.exclude))
    for option, value in (("draft", given.draft), ("lpp", given.lpp)):
        if value is not None and not 0.0 < value < np.inf:
            raise log.refusal(
                Message("cannot have {given}.", given=Setting(option, value)),
                "Give a positive number of metres.",
            )
    choices = {"units": tuple(UNITS), "bow": AXES, "up": AXES}
    for option, known in choices.items():
        if getattr(given, option) not in (None, *known):
            raise log.refusal(
                Message("cannot have {given}.", given=Setting(option, getattr(given, option))),
                f"Give one of {', '.join(known)}.",
            )
    if given.bow and given.up and given.bow[1] == given.up[1]:
        raise log.refusal(
            f"cannot have its bow at {given.bow} and {given.up} up.",
            Message("Check {option.bow} and {option.up}."),
        )
    return given


def chosen_triangles(model: Model, exclude: tuple[str, ...], log: Log) -> tuple[Booleans, Integers, float]:
    """Which triangles are neither excluded by name nor a backdrop, their parts, and their greatest extent."""
    if len(model.triangles) > MOST_TRIANGLES:
        raise log.refusal(
            f"has over {MOST_TRIANGLES:,} triangles, the most that are read.", "Export it coarser."
        )
    parts = np.zeros(len(model.triangles), dtype=np.int8) if model.parts is None else model.parts
    kept = np.ones(len(parts), dtype=bool)
    for pattern in exclude:
        matches = [k for k, name in enumerate(model.part_names) if is_named(name, pattern)]
        if not matches:
            known = ", ".join(repr(name) for name in sorted(set(model.part_names) - {""})[:30])
            remedy = f"Its parts are {known}." if known else "It names no parts; remove that one in CAD."
            raise log.refusal(f"has no part named {pattern!r} to exclude.", remedy)
        kept &= ~np.isin(parts, matches)
    if not len(kept):
        raise log.refusal("holds no surface.", "Export the hull's faces or a mesh of them.")
    if not kept.any():
        raise log.refusal(Message("has nothing left after {option.exclude}."), "Exclude less.")
    if model.triangles.min() < 0 or model.triangles.max() >= len(model.vertices):
        raise log.refusal("has faces that refer to points it does not hold.", "Export it again.")
    corners = corners_of(model, kept)
    if not np.abs(corners).max() < 1e12:
        raise log.refusal("has coordinates that are not finite, or beyond any ship's.", "Export it again.")
    shown = ~orientation.is_backdrop(corners)
    if not shown.all():
        log.warn("A plane that reaches beyond the hull, such as a drawn water surface, is left out.")
        corners = corners[shown]
        kept[np.flatnonzero(kept)] = shown
    extent = np.ptp(bounds(corners), axis=0)
    if extent.min() <= 1e-4 * extent.max() or extent.max() < 1e-9:
        raise log.refusal("is flat, so it is not a hull.", "Export the hull's surfaces in three dimensions.")
    return kept, parts[kept], float(extent.max())


def corners_of(model: Model, chosen: Booleans | Integers, unit: float = 1.0) -> Floats:
    corners = np.asarray(model.vertices, dtype=float)[model.triangles[chosen]]
    corners *= unit
    return corners


def excluded_parts(model: Model, exclude: tuple[str, ...]) -> list[Floats]:
    named = [k for k, name in enumerate(model.part_names) if any(is_named(name, each) for each in exclude)]
    parts = [model.triangles[model.parts == k] for k in named if model.parts is not None]
    return [model.vertices[part] for part in parts if len(part)]
