"""Where the stations lie: by their positions, or by their numbers and a spacing."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ....geometry.arrays import Floats
from ....geometry.detection.model import Bow
from ....messages import Message
from . import words
from .axes import Axis, Context, in_one_unit, unit_of_steps
from .grids import Entry
from .labels import Label, name_key
from .lengths import Length

_MIDSHIPS = re.compile(r"(a?mid(ships?)?|m\.?s\.?|[\u2297\u2a02\u29bb])", re.I)
_HULL_END = re.compile(r".*\b(stem|bow|stern|transom|trans|tr|tip|end)\b.*|(st\w*\.? ?)?[a-z]", re.I)
_MOST_FRAMES = 400


def is_station(entry: Entry) -> bool:
    return not (words.NOT_THE_SKIN.search(entry.text) or words.WIDEST.search(entry.text))


def place_stations(entries: list[Entry], context: Context) -> Axis:
    """One value for each entry, or NaN for one that has no place and is left out."""
    labels = [entry.read(context.notation, words.POSITION, entry.group) for entry in entries]
    names = [_name(entry, label) for entry, label in zip(entries, labels, strict=True)]
    known = {name: label.length for name, label in zip(names, labels, strict=True) if name and label.length}
    places = [
        label.length or known.get(name) or (context.notes.place_of(entry.text) if entry.text else None)
        for entry, label, name in zip(entries, labels, names, strict=True)
    ]
    numbers = np.array([np.nan if label.number is None else label.number for label in labels])
    text = " ".join(
        dict.fromkeys(each for entry in entries for each in (entry.headings, entry.group, entry.text))
    )
    if all(place or np.isnan(number) for place, number in zip(places, numbers, strict=True)):
        axis = _measured(places, text)
    else:
        axis = _numbered(_with_named(numbers, entries, context), places, text, entries, context)
    axis = replace(axis, values=_with_named(axis.values * _sides(entries), entries, context))
    is_firm = any(cell.length and cell.length.unit for entry in entries for cell in entry.label_cells)
    axis = replace(axis, is_firm=axis.is_firm or is_firm)
    for entry, value in zip(entries, axis.values, strict=True):
        if np.isnan(value):
            _leave_out(entry, axis, context)
        else:
            context.ledger.use(entry.label_cells, "stations")
    return axis


def _sides(entries: list[Entry]) -> Floats:
    """Where stations are counted both ways from midships, as in `10 aft` and `10 fwd`, those aft are negative."""
    aft, forward = (
        [bool(re.search(rf"(?i)\d ?\w{{0,2}} ?({names})\W*$", entry.text)) for entry in entries]
        for names in ("aft", "fwd|forward")
    )
    return np.where(np.array(aft) & any(forward), -1.0, 1.0)


def _name(entry: Entry, label: Label) -> str:
    """What makes it the same station in another block."""
    if label.number is not None:
        return f"{label.number:g}"
    return next(
        (name_key(cell.text) for cell in entry.label_cells if cell.text and not re.search(r"\d", cell.text)),
        "",
    )


def _measured(places: list[Length | None], text: str) -> Axis:
    values, unit = in_one_unit(places)
    return Axis(values, text, unit, is_measured=True)


def _numbered(
    numbers: Floats, places: list[Length | None], text: str, entries: list[Entry], context: Context
) -> Axis:
    are_frames = bool(words.FRAME.search(text)) and not words.NUMBERED_STATION.search(text)
    spaced = _spaced_frames(numbers, text, context) if are_frames else _spaced(numbers, text, context)
    if not any(places):
        if spaced is None and are_frames:
            _require_frame_spacing(numbers, context)
        return spaced or Axis(numbers, text)
    values, unit = in_one_unit(places)
    paired, missing = np.isfinite(values + numbers), np.isnan(values) & np.isfinite(numbers)
    if spaced is not None and not paired.any():
        rest = [Length(value, spaced.unit) if np.isfinite(value) else None for value in spaced.values]
        return _measured([place or other for place, other in zip(places, rest, strict=True)], text)
    if len(set(numbers[paired])) > 1:
        line = np.polynomial.Polynomial.fit(numbers[paired], values[paired], 1)
        if np.abs(line(numbers[paired]) - values[paired]).max() < 1e-3 * np.ptp(values[paired]):
            return Axis(np.where(missing, line(numbers), values), text, unit, is_measured=True)
    if paired.any() or (missing & (numbers != 0)).sum() > np.isfinite(values).sum():
        entry = entries[int(missing.argmax())]
        raise entry.first.error(
            f"the station {entry.text!r} has no position, though others have",
            "Give each station its position, or write 'Station spacing 2.5 m' above the table.",
        )
    return Axis(np.where(missing, numbers, values), text, unit, is_measured=True)


def _spaced(numbers: Floats, text: str, context: Context) -> Axis | None:
    spacing = context.notes.spacing("station")
    if spacing is None and not words.NUMBERED_STATION.search(text):
        spacing = context.notes.spacing("frame")
    if spacing is None:
        return None
    if one := unit_of_steps(numbers, spacing):
        return Axis(numbers, text, one.unit, is_measured=True)
    return _at_spacing(numbers, text, spacing)


def _at_spacing(numbers: Floats, text: str, spacing: Length) -> Axis:
    is_firm = spacing.unit is not None
    return Axis(
        numbers * spacing.value, text, spacing.unit, is_measured=True, is_firm=is_firm, spacing=spacing.value
    )


def _spaced_frames(numbers: Floats, text: str, context: Context) -> Axis | None:
    """Frames may be closer toward the ends. Each such spacing names its first and last frame."""
    spacings = context.notes.spacings("frame")
    if not any(spacing.between for spacing in spacings):
        spacing = context.notes.spacing("frame")
        return spacing and _at_spacing(numbers, text, spacing)
    lengths, unit = in_one_unit([spacing.length for spacing in spacings])
    ends = [end for spacing in spacings for end in spacing.between or ()]
    given = numbers[np.isfinite(numbers)]
    frames = np.unique([*given, *ends])
    steps = []
    for start, end in pairwise(frames):
        covering = [
            length
            for length, spacing in zip(lengths, spacings, strict=True)
            if spacing.between and min(spacing.between) <= start and end <= max(spacing.between)
        ] or [length for length, spacing in zip(lengths, spacings, strict=True) if not spacing.between]
        if len(set(covering)) != 1:
            raise (
                spacings[0]
                .cells[0]
                .error(
                    f"the notes give no single frame spacing from frame {start:g} to {end:g}",
                    "Write one for each stretch, as in 'Frame spacing 600 mm from frame 0 to 12'.",
                )
            )
        steps.append(covering[0] * (end - start))
    for each in spacings:
        context.ledger.use(each.cells, "notes")
    places = np.append(0.0, np.cumsum(steps))
    values = np.interp(numbers, frames, places - np.interp(0, frames, places))
    return Axis(values, text, unit, is_measured=True, is_firm=unit is not None)


def _require_frame_spacing(numbers: Floats, context: Context) -> None:
    """Frame numbers are no lengths. Only Lpp, with the frames starting at a perpendicular, can stand in."""
    given, placement = numbers[np.isfinite(numbers)], context.options.placement
    are_numbers = (given * 2 % 1 == 0).all() and np.abs(given).max() <= _MOST_FRAMES
    fits_lpp = placement.lpp and (given.min() == 0 or abs(np.ptp(given) / placement.lpp - 1) < 0.02)
    if are_numbers and not fits_lpp and not placement.units and not context.notes.unit("frame"):
        raise context.source.error(
            "its stations are frame numbers, and it does not give the frame spacing",
            Message(
                "Write 'Frame spacing 0.6 m' above the table, or add a column 'x (m)'. If the first and last "
                "frames are the perpendiculars, {option.lpp} is enough."
            ),
        )


def _with_named(values: Floats, entries: list[Entry], context: Context) -> Floats:
    """Numbers for AP, FP and midships, where they have none: zero, the next past the last, and the middle."""
    numbered, known = np.flatnonzero(np.isfinite(values)), np.unique(values[np.isfinite(values)])
    filled = values.copy()
    taken: dict[str, float] = {}
    for index in np.flatnonzero(np.isnan(values)) if len(known) > 1 else ():
        text = entries[index].text
        if name_key(text) in taken:
            filled[index] = taken[name_key(text)]
        elif _MIDSHIPS.fullmatch(text) and 0 < index < len(values) - 1:
            filled[index] = (values[index - 1] + values[index + 1]) / 2
        elif words.PERPENDICULAR.fullmatch(words.NUMBERED_STATION.sub("", text).strip(". ")):
            beside = values[numbered[np.abs(numbered - index).argmin()]]
            count = next((count for count in (10, 20) if abs(beside - count) <= 1 and count != beside), None)
            filled[index] = 0.0 if beside < known.mean() else count or 2 * known[-1] - known[-2]
            if filled[index] == 0 and 0 in known:
                raise entries[index].first.error(
                    f"{text!r} stands beside a station 0", "Give its number or position."
                )
            if filled[index] and not count and np.ptp(np.diff(known)) > 1e-3 * np.ptp(known):
                context.ledger.warn(
                    f"{text} has no number, and is taken as {filled[index]:g}. If that is wrong, write its number."
                )
        taken[name_key(text)] = filled[index]
    return filled


def counted_intervals(values: Floats) -> int | None:
    """10 or 20, if the stations are numbered over that many intervals from one perpendicular to the other."""
    given = set(values[np.isfinite(values)])
    return next((n for n in (10, 20) if {0, n} <= given and max(given) - min(given) < 1.2 * n), None)


def _leave_out(entry: Entry, axis: Axis, context: Context) -> None:
    """Without its stem or its transom, a hull of numbered stations would be too short, or stretched."""
    has_offsets = any(cell.length for cell in entry.cells)
    if has_offsets and not re.search(r"[^\W\d]", entry.text):
        raise entry.first.error(f"{entry.text[:40]!r} names no station or waterline")
    is_numbered = not axis.is_measured or axis.spacing is not None
    is_whole = counted_intervals(axis.values / (axis.spacing or 1.0)) if is_numbered else True
    if has_offsets and _HULL_END.fullmatch(entry.text) and not is_whole:
        raise entry.first.error(
            f"the station {entry.text[:40]!r} has no position",
            f"Add a row or column 'x (m)', or write a note such as '{entry.text[:40]} = 12.5 m' and the spacing.",
        )
    context.ledger.leave_out(entry.everything, "no position")


def bow_of(entries: list[Entry], values: Floats) -> Bow | None:
    """The end that the labels or the heading name, if they do."""
    middle = np.nanmean(values)
    for entry, value in zip(entries, values, strict=True):
        name = re.search(
            r"(?<![a-z])(ap|fp|stem|bow|stern|transom)(?![a-z])", entry.text.lower().replace(".", "")
        )
        if name and np.isfinite(value) and not re.search(r"(?i)(from|of)[ _]", entry.text):
            return "-x" if (name[1] in ("fp", "stem", "bow")) == (value < middle) else "+x"
    heading = f"{entries[0].headings} {entries[0].group}".replace(".", "")
    datum = re.search(r"(?<![a-z])(from|of)[ _]+(fp|ap|stem|bow|stern|transom)(?![a-z])", heading, re.I)
    if datum is None or middle < 0:
        return None
    return "-x" if datum[2].lower() in ("fp", "stem", "bow") else "+x"
