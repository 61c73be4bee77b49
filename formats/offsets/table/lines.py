"""What each line of a grid is: a waterline, a buttock, or the heights or half-breadths of a named curve."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ....geometry.arrays import Floats
from . import words
from .axes import Context
from .cells import Cells, text_of
from .grids import Entry, Grid
from .labels import Label, name_key
from .lengths import WRITTEN, Length
from .notes import units_in

Kind = Literal["waterline", "buttock", "height", "breadth"]

_DATUM = re.compile(
    r"(?<![a-z])(above|abv|below|blw|under|over|from|off)\W+(?:the\W+)?(design \w+|[\w.]+( line)?)", re.I
)
_SIDE = re.compile(r"(?<=[\d\"'])\s?([ab])\W*$", re.I)
_POINT = re.compile(r"([yz])[ _]?(\d+)\W*(\w\w?\W*)?", re.I)
_MEASURES = re.compile(f"{words.Z.pattern}|{words.HEIGHT.pattern}", re.I)


@dataclass(eq=False)
class Line:
    """The offsets of one line, in the cells of `entry`, at the `stations` of these indices.

    `label` places a waterline or a buttock. `curve` is the kind of a named curve, and `name` tells it from others
    of that kind. `words` is all that is said of the line, and `unit` is that of its offsets.
    """

    kind: Kind
    entry: Entry
    stations: list[int]
    label: Label = field(default_factory=Label)
    curve: str = ""
    name: str = ""
    words: str = ""
    unit: float | None = None

    @property
    def holds_heights(self) -> bool:
        return self.kind in ("buttock", "height")

    @property
    def is_below(self) -> bool:
        side = _SIDE.search(self.entry.text)
        return (
            side[1].lower() == "b"
            if side
            else bool(words.BELOW.search(self.words) and not words.ABOVE.search(self.words))
        )

    @property
    def datum(self) -> Literal["base", "waterline"] | None:
        """What its heights are measured from, if it says."""
        for found in _DATUM.finditer(self.words):
            if words.WATERLINE.search(found[2]):
                return "waterline"
            if words.BASELINE.search(found[2]) or found[2].lower() == "keel":
                return "base"
        text = self.entry.text
        is_relative = _SIDE.search(text) or words.BELOW.search(text) or re.search(r"(?i)\+ ?\d|above$", text)
        return "waterline" if is_relative and self.kind == "waterline" else None

    def lengths(self) -> list[Length | None]:
        found = [cell.offset() for cell in self.entry.cells]
        if any(length and length.unit == words.FOOT for length in found) and self.unit != words.INCH:
            for cell, length in zip(self.entry.cells, found, strict=True):
                if length and length.value and not length.unit:
                    raise cell.error(
                        f"{cell.text!r} stands among feet and inches, but does not say which it is"
                    )
        return [length and Length(length.value, length.unit or self.unit) for length in found]

    def values(self) -> Floats:
        """As typed, whatever their units."""
        return np.array([cell.length.value if cell.length else np.nan for cell in self.entry.cells])


def _caption_text(caption: list[Cells]) -> str:
    """The nearest line above a block that says what it holds."""
    texts = (text_of(row) for row in reversed(caption))
    return next(
        (
            t
            for t in texts
            if words.HEIGHT.search(t)
            or words.names_breadth(t)
            or words.DIAGONAL.search(t)
            or words.BUTTOCK.search(t)
        ),
        "",
    )


def read_lines(grids: list[Grid], stations: list[list[int]], context: Context) -> list[Line]:
    """The lines that are understood. The ledger gets the others."""
    lines: list[Line] = []
    bare: list[tuple[Line, str]] = []
    so_far: dict[Line, list[Grid]] = {}
    caption = ""
    for k, (grid, indices) in enumerate(zip(grids, stations, strict=True)):
        sheet = grid.stations[0].first.sheet
        if k == 0 or sheet is not grids[k - 1].stations[0].first.sheet:
            caption = sheet.name if words.quantity_in(sheet.name) else ""
        has_waterlines = any(_is_waterline(_own(entry)) for entry in grid.lines)
        own = grid.corner or _caption_text(grid.caption)
        heading = grid.lines[0].headings if grid.lines else ""
        caption = own or ("" if has_waterlines else caption)
        for entry in grid.lines:
            line = _line(entry, indices, grid, caption, has_waterlines, context)
            if line is not None:
                lines.append(line)
                so_far[line] = grids[: k + 1]
                if line.kind == "waterline" and not _is_waterline(f"{heading} {entry.group} {_own(entry)}"):
                    bare.append(
                        (line, entry.group or entry.text * bool(words.quantity_in(entry.text)) or caption)
                    )
    # Bare numbers under `Heights` are the waterlines' own heights, unless the waterlines stand elsewhere.
    under_heights = [line for line, said in bare if words.quantity_in(said) == "height"]
    if sum(line.kind == "waterline" for line in lines) > len(under_heights) + 1:
        for line in under_heights:
            line.kind = "buttock"
    for line in lines:
        line.unit = _unit(line, so_far[line], context)
        if line.kind == "waterline" and line.label.length is None and line.label.number is not None:
            unit = words.unit_in(line.entry.group)
            if unit and not words.names_breadth(line.entry.group):
                line.label = Label(length=Length(line.label.number, unit))
    _keep_units_apart(lines, so_far)
    return _paired(_without_strangers(lines, context), context)


def _keep_units_apart(lines: list[Line], so_far: dict[Line, list[Grid]]) -> None:
    """The unit over a later block does not reach back to one that has only the unit of its waterlines."""
    stating = {len(so_far[line]) for line in lines if line.unit and line.kind == "waterline"}
    for line in lines:
        if stating and len(so_far[line]) < min(stating) and line.kind == "waterline" and line.label.length:
            line.unit = line.label.length.unit


def _own(entry: Entry) -> str:
    return _DATUM.sub(lambda found: "out" if found[1].lower() == "off" else "", entry.text)


def _is_waterline(text: str) -> bool:
    return bool(words.WATERLINE.search(text))


def _line(
    entry: Entry, stations: list[int], grid: Grid, caption: str, has_waterlines: bool, context: Context
) -> Line | None:
    own, said = _own(entry), f"{entry.group} {entry.text}"
    only_diagonals = words.DIAGONAL.search(caption) and not words.quantity_in(caption) and not has_waterlines
    if words.DIAGONAL.search(said) or (only_diagonals and not words.names_breadth(caption)):
        context.ledger.leave_out(entry.everything, "a diagonal")
        return None
    if words.NOT_THE_SKIN.search(said) or (words.WIDEST.search(said) and not re.search(r"\d", said)):
        context.ledger.leave_out(entry.everything, "no offsets of the skin")
        return None
    if not entry.text and any(cell.length for cell in entry.cells):
        raise entry.first.error("'' names no station or waterline", "Label that row, or remove it.")
    label = entry.read(context.notation, _MEASURES)
    is_design = words.DESIGN_WATERLINE.search(entry.text)
    if label.length is None and not is_design and (place := context.notes.place_of(entry.text)):
        label = Label(label.number, place)
    quantity = words.quantity_in(entry.text) or words.quantity_in(entry.group)
    curve = words.curve_in(own) or words.curve_in(entry.group)
    line = Line("waterline", entry, stations, label, words=f"{entry.headings} {said}")
    if not words.ABOVE.search(line.words) and not words.BELOW.search(line.words):
        line.words += f" {caption}"
    points = [_POINT.fullmatch(other.text) for other in grid.lines]
    if (point := _POINT.fullmatch(entry.text)) and len({found[1].lower() for found in points if found}) == 2:
        curve, own = "point", f"point {point[2]}"
    if _is_waterline(own) and (curve is None or label.value is not None):
        return line
    if words.BUTTOCK.search(f"{own} {entry.group}") and curve is None:
        line.kind = "buttock"
    elif curve is not None:
        quantity = quantity or (
            "breadth" if has_waterlines and not _has_buttocks(grid) else words.quantity_in(caption)
        )
        quantity = quantity or _quantity_of_neighbours(entry, grid)
        line.kind = "height" if quantity == "height" else "breadth"
        line.curve, line.name = curve, _curve_name(f"{entry.group} {own}", curve)
    elif label.value is None and words.BASELINE.search(own):
        line.label = Label(length=Length(0.0))
    elif label.value is None and not re.fullmatch(r"(?i)(design |load )?(t|dra(f|ugh)t)", own):
        context.ledger.leave_out(entry.everything, "not understood")
        return None
    elif words.BUTTOCK.search(entry.headings) or (
        words.BUTTOCK.search(caption) and not words.names_breadth(caption)
    ):
        line.kind = "buttock" if not has_waterlines else "waterline"
    return line


def _has_buttocks(grid: Grid) -> bool:
    return any(words.BUTTOCK.search(entry.text) for entry in grid.lines)


def _quantity_of_neighbours(entry: Entry, grid: Grid) -> str:
    """A curve among buttocks has heights, and one among waterlines half-breadths."""
    has_waterlines = any(_is_waterline(other.text) for other in grid.lines)
    if _has_buttocks(grid) and not has_waterlines:
        return "height"
    if not _has_buttocks(grid) and sum(bool(re.search(r"\d", other.text)) for other in grid.lines) > 1:
        return "breadth"
    raise entry.first.error(
        f"{entry.text[:40]!r} does not say whether it holds heights or half-breadths",
        f"Write '{entry.text[:40]} height' or '{entry.text[:40]} half-breadth'.",
    )


def _curve_name(text: str, curve: str) -> str:
    """A label without its quantity and its unit, so that heights and half-breadths pair up."""
    text = re.sub(r"[(\[][^\d]*[)\]]", " ", _DATUM.sub(" ", text))
    for pattern in (words.FULL_BREADTH, words.HALF_BREADTH, words.BREADTH, words.HEIGHT, words.Y, words.Z):
        text = pattern.sub(" ", text)
    kept = [word for word in re.findall(r"[^\W_]+", text.lower()) if not words.is_unit(word)]
    return (
        name_key(" ".join(sorted({word for word in kept if word not in ("of", "at", "to", "line")}))) or curve
    )


def _unit(line: Line, grids: list[Grid], context: Context) -> float | None:
    """That of its label, its group, its block (the last of `grids`), a block before, or the notes."""
    entry, subject = line.entry, "height" if line.holds_heights else "breadth"
    for _, cell in entry.labels:
        has_own = any(length.unit for _, length in context.notation.lengths_in(cell.text))
        # In `WL 1 (m)` the unit may be that of the height.
        if (has_own or line.label.value is None or not re.search(r"\d", cell.text)) and (
            unit := words.unit_in(WRITTEN.sub(" ", cell.text))
        ):
            return unit
    is_of_labels = (
        line.kind == "waterline" and words.names_line(entry.group) and not words.names_breadth(entry.group)
    )
    if unit := words.unit_in("" if is_of_labels else entry.group) or words.unit_in(grids[-1].corner):
        return unit
    for row in reversed([row for grid in grids for row in grid.caption]):
        units = dict(units_in(row))
        if unit := units.get(subject) or units.get("all"):
            context.ledger.use(row, "notes")
            return context.notes.unit(subject) or unit if subject not in units else unit
    return context.notes.unit(subject) or context.notes.unit("all")


def _without_strangers(lines: list[Line], context: Context) -> list[Line]:
    """Among `WL 1` and `WL 2`, a `Stringer 3` is no waterline."""
    waterlines = [line for line in lines if line.kind == "waterline"]
    if sum(_is_waterline(line.entry.text) for line in waterlines) <= len(waterlines) / 2:
        return lines
    strangers = [
        line
        for line in waterlines
        if re.search(r"[^\W\d]{3}", WRITTEN.sub("", line.entry.text))
        and not words.names_line(line.entry.text)
        and not words.quantity_in(line.entry.text)
        and line.label.value
        and line.label.length is None
    ]
    for line in strangers:
        context.ledger.leave_out(line.entry.everything, "not understood")
    return [line for line in lines if line not in strangers]


def _paired(lines: list[Line], context: Context) -> list[Line]:
    """Half-breadths of a curve need its heights. Without them, a keel or a deck at a stated height is a waterline."""
    names = {
        kind: {(line.curve, line.name) for line in lines if line.kind == kind}
        for kind in ("height", "breadth")
    }
    kept = []
    for line in lines:
        if line.kind == "breadth" and (line.curve, line.name) not in names["height"]:
            # `Deck` and `Sheer`, or `Keel` and `Keel bottom`, are one curve if each is the only one left.
            heights = [name for name in names["height"] - names["breadth"] if name[0] == line.curve]
            breadths = [name for name in names["breadth"] - names["height"] if name[0] == line.curve]
            if len(heights) == len(breadths) == 1:
                line.name = heights[0][1]
            elif line.curve == "keel" and not any(
                curve in ("keel", "rabbet") for curve, _ in names["height"]
            ):
                _require_flat_bottom(line)
                line.kind, line.label = (
                    "waterline",
                    line.label if line.label.value else Label(length=Length(0.0)),
                )
            elif line.curve == "sheer" and line.label.value is not None:
                line.kind = "waterline"
            elif line.curve not in ("keel", "rabbet"):
                context.ledger.leave_out(line.entry.everything, "half-breadths without heights")
                continue
        kept.append(line)
    return kept


def _require_flat_bottom(line: Line) -> None:
    """A flat bottom is widest amidships, where the height of a keel is least."""
    values = np.nan_to_num(line.values())
    if (
        len(values) > 2
        and max(values[0], values[-1]) > 1.5 * values[len(values) // 2]
        and not words.names_breadth(line.entry.text)
    ):
        raise line.entry.first.error(
            f"{line.entry.text[:40]!r} stands among half-breadths, but its numbers look like heights",
            "Write 'Keel height' or 'Keel half-breadth'.",
        )
