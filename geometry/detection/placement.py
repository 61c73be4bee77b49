"""From what a reader found to a floating hull: units, axes, centreplane, waterline and bow."""

from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...messages import Message, Setting, joined
from ..arrays import Floats, Integers
from ..frame import Frame
from ..hull import Hull, Reading
from ..hydrostatics import baseline, waterline_segments
from ..mesh.triangles import area_vectors, clip
from . import orientation
from .bow import bow_evidence
from .left_out import boxes_around, in_the_water
from .model import Model, Placement, is_named
from .skin import outer_skin

UNITS = {"m": 1.0, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
MOST_TRIANGLES = 10_000_000
_CLEAR_LEAD = 0.7  # in an orientation's score
_SLIGHT_ASYMMETRY, _MOST_ASYMMETRY = 0.005, 0.03  # of the volume
_SMALL_LEAK, _WORST_LEAK = 0.01, 0.25  # of the volume
_SOME_INBOARD = 0.002  # of the wetted profile's area
_SHORTEST, _LONGEST = 0.5, 500.0  # metres: from a small towing-tank model to the longest ship


@dataclass
class _Log:
    """What placing one file has assumed and noticed so far."""

    source: Path | str
    assumed: dict[str, str | float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    unit_hint: str = ""

    def refusal(self, cause: str, remedy: str) -> InputError:
        return InputError.about(self.source, cause, remedy)

    def warn(self, cause: str, remedy: str = "") -> None:
        self.warnings.append(Message.of(cause, remedy))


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
    log = _Log(path or name, warnings=list(model.warnings))
    given = _combined(placement or Placement(), model.stated, log)
    corners, parts = _chosen_triangles(model, given.exclude, log)
    unit = _unit(model.unit, given, float(np.ptp(corners, axis=(0, 1)).max()), log)
    frame, corners = _upright(corners * unit, given, log)
    skin = outer_skin(corners, parts, model.part_names)
    if not len(skin.triangles):
        raise log.refusal("holds no surface that encloses a hull.", "Export the hull's outer shell.")
    log.warnings += skin.notes
    vertices, triangles, fittings = skin.vertices, skin.triangles, skin.fittings
    left_out, covers = (frame.to_file_metres(each) / unit for each in (skin.left_out, skin.covers))
    excluded = _excluded_parts(model, given.exclude)
    reading = Reading(model.source_points, np.concatenate([left_out, *excluded]), covers)
    if _bow_is_aft(vertices[triangles], given, frame, log):
        vertices, triangles = vertices * [-1.0, 1.0, 1.0], triangles[:, ::-1]
        fittings = fittings * [-1.0, 1.0, 1.0]
        frame = replace(frame, axes=frame.axes * np.array([[-1.0], [-1.0], [1.0]]))
    level = _waterline(vertices[triangles], given, frame, needs_waterline, log)
    if log.assumed["symmetry"] == "whole":
        _check_symmetry(clip(corners, 2, level)[0], log)
    length = float(np.ptp(vertices[:, 0]))
    ends = waterline_segments(vertices[triangles] - [0.0, 0.0, level], length)[:, :, 0]
    if not ends.size:
        raise log.refusal(
            "has no surface at the waterline.", Message("Check {option.waterline} or {option.draft}.")
        )
    shift = np.array([ends.min(), 0.0, level])
    frame = Frame(frame.axes + 0.0, frame.to_file_metres(shift), unit)
    _check_wetted((vertices - shift)[triangles], log)
    lpp = _lpp(given.lpp, float(np.ptp(ends)), log)
    if given.bow is None:
        log.assumed["bow"] = _axis_name(-frame.axes[0])
    triangles = np.ascontiguousarray(triangles)
    hull = Hull(
        vertices - shift, triangles, lpp, frame, name, path, model.cad, log.assumed, tuple(log.warnings)
    )
    wet = [in_the_water(frame.from_file(part), hull.vertices[triangles], length) for part in excluded]
    boxes = boxes_around(np.concatenate([fittings - shift, *wet]), length)
    return replace(hull, left_out=frame.to_file(boxes), reading=reading)


def _excluded_parts(model: Model, exclude: tuple[str, ...]) -> list[Floats]:
    named = [k for k, name in enumerate(model.part_names) if any(is_named(name, each) for each in exclude)]
    parts = [model.triangles[model.parts == k] for k in named if model.parts is not None]
    return [model.vertices[part] for part in parts if len(part)]


def _axis_name(direction: Floats) -> str:
    axis = int(np.abs(direction).argmax())
    return ("+" if direction[axis] > 0 else "-") + "xyz"[axis]


def _direction(name: str) -> Floats:
    return np.eye(3)["xyz".index(name[1])] * (1.0 if name[0] == "+" else -1.0)


def _combined(user: Placement, stated: Placement, log: _Log) -> Placement:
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
    choices = {"units": tuple(UNITS), "bow": ("+x", "-x", "+y", "-y"), "up": ("+z", "-z", "+y")}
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


def _chosen_triangles(model: Model, exclude: tuple[str, ...], log: _Log) -> tuple[Floats, Integers]:
    """The corners and parts of the triangles that are not excluded by name."""
    if len(model.triangles) > MOST_TRIANGLES:
        raise log.refusal(
            f"has over {MOST_TRIANGLES:,} triangles, the most that are read.", "Export it coarser."
        )
    parts = np.zeros(len(model.triangles), dtype=np.int64) if model.parts is None else model.parts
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
    corners = np.asarray(model.vertices, dtype=float)[model.triangles[kept]]
    if not np.abs(corners).max() < 1e12:
        raise log.refusal("has coordinates that are not finite, or beyond any ship's.", "Export it again.")
    shown = ~orientation.is_backdrop(corners)
    if not shown.all():
        log.warn("A plane that reaches beyond the hull, such as a drawn water surface, is left out.")
    corners = corners[shown]
    extent = np.ptp(corners, axis=(0, 1))
    if extent.min() <= 1e-4 * extent.max() or extent.max() < 1e-9:
        raise log.refusal("is flat, so it is not a hull.", "Export the hull's surfaces in three dimensions.")
    return corners, parts[kept][shown]


def _unit(stated: float | None, given: Placement, extent: float, log: _Log) -> float:
    """Metres in one number of the file."""
    if given.units is not None:
        return UNITS[given.units]
    if stated is not None:
        unit = stated
    elif given.lpp is not None:
        lpp = given.lpp
        unit = min(UNITS.values(), key=lambda size: abs(np.log(extent * size / lpp)))
    else:
        unit = UNITS["mm" if extent > _LONGEST else "m"]
    label = next((name for name, size in UNITS.items() if np.isclose(size, unit)), f"{unit:g} m")
    log.assumed["units"] = label
    if not _SHORTEST <= extent * unit <= _LONGEST:
        likely = "mm" if extent > _LONGEST else "m"
        log.unit_hint = _unit_hint(label, extent * unit, None if likely == label else likely)
        log.warn("The units look wrong.", log.unit_hint)
    elif stated is None and given.lpp is None:
        log.warn("The file does not state its units.", _unit_hint(label, extent * unit, None))
    return unit


def _unit_hint(read_in: str, length: float, likely: str | None) -> Message:
    return Message(
        "Read in {read_in}, the hull is {length:.4g} m long; if that is wrong, give {units}.",
        read_in=read_in,
        length=length,
        units=Setting("units", likely),
    )


def _upright(corners: Floats, given: Placement, log: _Log) -> tuple[Frame, Floats]:
    """A frame with z up and y = 0 on the centreplane, and the triangles in it with a half turned to y > 0."""
    extent = np.ptp(corners, axis=(0, 1))
    level_axes = [axis for axis in range(3) if given.up is None or "xyz"[axis] != given.up[1]]
    along = max(level_axes, key=lambda axis: extent[axis])
    aft = -_direction(given.bow) if given.bow else np.eye(3)[along]
    if extent[along] > 1.5 * (extent @ np.abs(aft)):
        raise log.refusal(
            f"is longest along {'xyz'[along]}, so its bow is not at {given.bow}.",
            Message("Check {option.bow}."),
        )
    ups = [given.up] if given.up else [up for up in ("+z", "+y", "+x") if not _direction(up) @ aft]
    orientations = orientation.orientations(corners, aft, [_direction(up) for up in ups])
    if not orientations:
        raise log.refusal(
            "is asymmetric: it has no centreplane along the file's axes.",
            Message(
                "Only a symmetric monohull, or half of one, is supported. If it is heeled or turned, align it "
                "with the axes; otherwise give {option.up}."
            ),
        )
    candidate = orientations[0]
    turned, frame = candidate.apply(corners), Frame(candidate.axes, candidate.axes[1] * candidate.centre)
    log.assumed["symmetry"] = "half" if candidate.side else "whole"
    if candidate.side:
        log.assumed["side"] = _axis_name(candidate.axes[1] * candidate.side)
    log.assumed["centreplane_m"] = float(frame.origin.sum()) + 0.0
    if given.up and orientation.is_upside_down(turned):
        log.warn(f"With {given.up} up the hull looks upside down.", Message("Check {option.up}."))
    if orientation.has_twin_hulls(turned):
        raise log.refusal(
            "is a catamaran: it has a hull on each side of its centreplane.",
            "Only monohulls are supported. Export one demihull to study it alone, without the interference of "
            "the other.",
        )
    if not candidate.side:
        _check_demihull(turned, candidate.centre, log)
    if given.up is None:
        log.assumed["up"] = up = _axis_name(frame.axes[2])
        rivals = [
            s
            for s in orientations[1:]
            if s.score > candidate.score - _CLEAR_LEAD and not s.axes[2] @ frame.axes[2]
        ]
        if rivals:
            log.warn(
                f"{up} is taken as up, but the shape allows {_axis_name(rivals[0].axes[2])} too.",
                Message("If that is wrong, give {option.up}."),
            )
        elif up != "+z":
            log.warn(
                f"By the hull's shape, {up} is up in this file.",
                Message("If that is wrong, give {option.up}."),
            )
    return frame, turned


def _check_demihull(corners: Floats, centre: float, log: _Log) -> None:
    """Half of a catamaran is a whole hull that lies beside the file's own centreplane."""
    across = corners[:, :, 1] * np.sign(centre)
    half_beam, offset = float(across.max()), abs(centre)
    if not 1.2 * half_beam < offset < 0.5 * np.ptp(corners[:, :, 0]):
        return
    if abs(across.min() + offset) < 0.01 * offset:
        raise log.refusal(
            f"is half of a catamaran: a hull {offset:.4g} m off the centreplane, with a cross deck that ends "
            "on it.",
            "Only monohulls are supported. Export the demihull without the cross deck to study it alone.",
        )
    log.warn(
        f"The hull lies {offset:.4g} m beside the file's origin.",
        "If it is one hull of a catamaran, note that it is taken alone, without the interference of the "
        "other.",
    )


def _waterline(corners: Floats, given: Placement, frame: Frame, needed: bool, log: _Log) -> float:
    """The water's z."""
    if given.draft is not None:
        return _on_hull(baseline(corners) + given.draft, corners.reshape(-1, 3), given, frame, log)
    if given.waterline is not None:
        return _on_hull(given.waterline * frame.axes[2].sum(), corners.reshape(-1, 3), given, frame, log)
    keel, top, vertical = baseline(corners), float(corners[:, :, 2].max()), _axis_name(frame.axes[2])[1]
    x, y, z = corners.transpose(2, 0, 1)
    # An origin on the baseline may still have a skeg or a bar keel below it.
    is_immersed = keel + 0.1 * (top - keel) < 0.0 and y[z <= 0.0].max() > 0.5 * y.max()
    if is_immersed and top > -1e-5 * np.ptp(x):
        level = min(0.0, top)
        log.warn(
            f"No waterline was given, so it is taken at {vertical} = 0, a draft of {-keel:.4g} m.",
            Message("If that is wrong, give {option.waterline} or {option.draft}."),
        )
    elif needed:
        raise log.refusal(
            f"does not say where the water is, and {vertical} = 0 is not a likely waterline: "
            f"{_height_range(keel, top, frame)}.",
            joined([Message("Give {option.draft} or {option.waterline}, in metres."), log.unit_hint]),
        )
    else:
        level = (keel + top) / 2
        log.warn(
            "No waterline was given, so it is put at half the depth.",
            Message("Give {option.draft} or {option.waterline}."),
        )
    log.assumed["waterline_m"] = float(level * frame.axes[2].sum()) + 0.0
    return level


def _height_range(keel: float, top: float, frame: Frame) -> str:
    sign, vertical = frame.axes[2].sum(), _axis_name(frame.axes[2])[1]
    keel, top = (round(height * sign, 5) + 0.0 for height in (keel, top))
    return f"the hull reaches from {vertical} = {keel:.5g} m at the keel to {top:.5g} m at the top"


def _on_hull(level: float, points: Floats, given: Placement, frame: Frame, log: _Log) -> float:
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


def _bow_is_aft(corners: Floats, given: Placement, frame: Frame, log: _Log) -> bool:
    """Whether the hull has to be turned end for end."""
    signs = bow_evidence(corners)
    evidence = sum(signs)
    if given.bow is not None:
        if evidence < -0.7:
            log.warn(f"The end at {given.bow} looks like a stern.", Message("Check {option.bow}."))
        return False
    turn = evidence < -0.02
    if abs(evidence) < max(0.5, 0.4 * np.abs(signs).sum()):
        bow = _axis_name(frame.axes[0] * (1 if turn else -1))
        log.warn(
            f"The shape does not show clearly which end is the bow; it is taken at {bow}.",
            Message("If that is wrong, give {option.bow}."),
        )
    return turn


def _check_symmetry(wetted: Floats, log: _Log) -> None:
    """Only one side is kept, so the other must be like it."""
    difference = orientation.asymmetry(wetted)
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


def _check_wetted(corners: Floats, log: _Log) -> None:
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


def _lpp(given: float | None, lwl: float, log: _Log) -> float:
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
