"""GHS geometry files, after Creative Systems' description: feet, x aft, y to starboard and z up.

A shape (`*`) is a list of sections. A component (`**`) places a shape, and a part (`***`) collects components.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import write_text
from ...geometry.arrays import Floats
from ...geometry.detection.model import Model, Placement
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ...geometry.mesh.triangles import bounds
from ...messages import Message
from ..common import limits
from ..common.faces import PORT
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, format_rows
from ..common.placement_title import stated_in
from ..common.source import Source
from ..common.upright import Upright
from ..lofting.loft import loft
from .cutting import catamaran_notes, offset_counts, whole_sections
from .ghs_units import file_unit

_DISPLACER = 1
_TITLE_WIDTH = 58
_IMAGE = (
    " mirrored"  # ends the name of the port half of a component that lies on both sides of the centreplane
)
_MOST = 255  # sections in a shape, and points in a section
_CLOSEST = 0.0101  # ft: sections must be more than 0.01 apart


@dataclass(frozen=True)
class _Component:
    """`side` is -1 for port, 1 for starboard and 0 for both. A negative `effectiveness` deducts."""

    side: float
    effectiveness: float
    shift: list[float]
    shape: str


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    start = lines.distance_to(r"\*$")
    return start is not None and len(lines.values(start + 2)) == 1


def _take_name(lines: LineReader) -> str:
    return lines.take_text("a name").partition("\\")[0].strip().upper()


def _take_shape(lines: LineReader) -> list[Floats]:
    sections = []
    for _ in range(lines.take_count("sections", limits.STATIONS)):
        x, declared = lines.take_values(2, "a section's position and its number of points")
        count = lines.count(declared, "points", limits.STATION_POINTS)
        if count:
            sections.append(np.array([(x, *lines.take_values(2, "y and z")) for _ in range(count)]))
    if len(lines.values()) == 2:
        raise lines.error("there are more sections or points than declared")
    return sections


def _take_component(lines: LineReader) -> _Component:
    (side,), (effectiveness,) = lines.take_values(1, "the side"), lines.take_values(1, "the effectiveness")
    return _Component(side, effectiveness, lines.take_values(3, "the shape's origin"), _take_name(lines))


def _take_displacing(lines: LineReader) -> list[str]:
    """The components of a part, or none if it is a tank or a sail."""
    lines.position += not lines.is_numeric()
    (kind,) = lines.take_values(1, "the type of part")
    lines.take_values(1, "the specific gravity")
    lines.take_values(3, "the reference point")
    names = [_take_name(lines) for _ in range(lines.take_count("components", limits.STATIONS))]
    return names if kind == _DISPLACER else []


def _read_bodies(source: Source) -> dict[str, list[Floats]]:
    """The sections of each component that displaces water, in place."""
    lines = LineReader(source, re.sub(r"(?m)^[ \t]*\\.*$", "", source.text()))
    shapes: dict[str, list[Floats]] = {}
    components: dict[str, _Component] = {}
    displacing: list[str] = []
    while (record := lines.take_text("the closing '****'")) != "****":
        name = _take_name(lines) if record in ("*", "**", "***") else ""
        if record == "*":
            shapes[name] = _take_shape(lines)
        elif record == "**":
            components[name] = _take_component(lines)
        elif record == "***":
            displacing += _take_displacing(lines)
    if not components:
        return shapes
    bodies = {}
    for name in displacing or components:
        if name not in components or components[name].shape not in shapes:
            raise source.error(f"the component {name[:30]!r} or its shape is not defined")
        if (component := components[name]).effectiveness > 0:
            mirror = PORT if component.side < 0 else 1.0
            bodies[name] = [(section + component.shift) * mirror for section in shapes[component.shape]]
            if (
                not component.side
                and bodies[name]
                and all(section[:, 1].min() > 0 for section in bodies[name])
            ):
                bodies[f"{name}{_IMAGE}"] = [section * PORT for section in bodies[name]]
    return bodies


def _bulk(sections: list[Floats]) -> float:
    return float(np.ptp(np.concatenate(sections), axis=0).prod()) if sections else 0.0


def _read(source: Source, options: ReadOptions) -> Model:
    source.require_within(source.size, limits.TABLE_BYTES, "bytes")
    bodies = _read_bodies(source)
    wanted = (options.object_name or max(bodies, key=lambda name: _bulk(bodies[name]), default="")).upper()
    if wanted not in bodies:
        raise source.error(
            f"it has no displacing component {wanted!r}", f"It has: {', '.join(bodies) or 'none'}."
        )
    # A hull modelled in lengths has components that meet end to end.
    chosen = [wanted] if options.object_name else _end_to_end(bodies, wanted)
    model = loft(source, [bodies[name] for name in chosen])
    if model.vertices[:, 1].min() < 0:
        chosen += _other_hull(source, bodies, chosen)
    others = ", ".join(name for name in bodies if name not in chosen and not name.endswith(_IMAGE))
    warning = Message(
        "The hull is {chosen}; left out: {others}.",
        "Give {option.object} to choose another.",
        chosen=", ".join(chosen),
        others=others,
    )
    stated = stated_in(source.head_text) or Placement(bow="-x", up="+z")
    unit, doubts = file_unit(source.head_text, float(np.ptp(model.source_points[:, 0])), options.placement)
    return replace(model, unit=unit, stated=stated, warnings=(*doubts, *[warning] * bool(others)))


def _other_hull(source: Source, bodies: dict[str, list[Floats]], chosen: list[str]) -> list[str]:
    """The components that mirror those of a catamaran's hull."""

    def box(name: str, mirror: Floats | float = 1.0) -> Floats:
        return bounds(np.concatenate(bodies[name]) * mirror)

    found = [
        other
        for name in chosen
        for other in bodies
        if bodies[other] and np.allclose(box(other, PORT), box(name), 0, 1e-3 * np.ptp(box(name)[:, 0]))
    ]
    if len(found) < len(chosen):
        raise source.error(
            f"its component {chosen[0]!r} is a hull beside the centreplane, with none like it on the other side",
            "Only symmetric vessels are supported.",
        )
    return found


def _end_to_end(bodies: dict[str, list[Floats]], main: str) -> list[str]:
    spans = {name: sorted((body[0][0, 0], body[-1][0, 0])) for name, body in bodies.items() if body}
    chosen = [main]
    for name in chosen if main in spans else ():
        fore, aft = spans[name]
        chosen += [
            other
            for other, (start, stop) in spans.items()
            if other not in chosen and min(abs(start - aft), abs(stop - fore)) < 1e-3 * (aft - fore)
        ]
    return chosen


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    frame = Upright.of(hull)
    frame = replace(frame, aft=1.0, fore_end=frame.aft * frame.fore_end)
    along, around = offset_counts(options)
    sides = 2 if hull.is_catamaran else 1
    cuts = whole_sections(
        hull, replace(options, panels=(min(along, _MOST), min(around, (_MOST - 1) // sides)))
    )
    sections = _spaced([_closed(frame.place(section) / UNITS["ft"], hull.is_catamaran) for section in cuts])
    if len(sections) < 2:
        raise InputError(
            Message(
                "The hull is too short for GHS, whose sections are 0.01 ft apart.", "Raise {option.scale}."
            )
        )
    x, y, _ = np.concatenate(sections).T
    length, half_beam = np.ptp(x), y.max()
    text = f"{frame.placement_title(hull).title(hull.name, _TITLE_WIDTH)}\nL:{length:.3f}\nW:{2 * half_beam:.3f}\n"
    text += f"P:M\nN:1\n*\nHULL\n{len(sections)}\n"
    for section in sections:
        text += f"{section[0, 0]:.6f},{len(section)}\n{format_rows(section[:, 1:], '%.6f,%.6f')}"
    components = {"HULL.S": 1, "HULL.P": -1} if hull.is_catamaran else {"HULL.C": 0}
    text += "0.0,0.0,0.0\n" + "".join(
        f"**\n{name}\n{side}\n1.0\n0.0,0.0,0.0\nHULL\n" for name, side in components.items()
    )
    text += f"***\nHULL\nSALT WATER\n1\n1.025\n0.0,0.0,0.0\n{sides}\n" + "\n".join(components) + "\n****\n"
    write_text(path, text)
    if max(along, sides * around + 1) <= _MOST and len(sections) == len(cuts):
        return catamaran_notes(hull)
    return [
        *catamaran_notes(hull),
        f"GHS takes at most {_MOST} sections, 0.01 ft apart, and {_MOST} points in each. The file has "
        f"{len(sections)} sections of up to {max(map(len, sections))} points.",
    ]


def _closed(section: Floats, is_whole: bool) -> Floats:
    """With its deck. Rounding, where a section has several loops, can give it a few points too many."""
    count = min(len(section), _MOST - 1)
    section = section[np.linspace(0, len(section) - 1, count).round().astype(int)]
    if is_whole:
        return np.vstack([section, section[0]])
    return section if section[-1, 1] == 0 else np.vstack([section, section[-1] * [1.0, 0.0, 1.0]])


def _spaced(sections: list[Floats]) -> list[Floats]:
    """Without those that are too close to a neighbour. The ends stay."""
    kept = sections[:1]
    for section in sections[1:]:
        is_clear_of_end = section is sections[-1] or sections[-1][0, 0] - section[0, 0] > _CLOSEST
        if section[0, 0] - kept[-1][0, 0] > _CLOSEST and is_clear_of_end:
            kept.append(section)
    return kept


GHS = Format("ghs", "GHS geometry", (".gf", ".gf1"), _recognises, _read, _write, ("panels",))
