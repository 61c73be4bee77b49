"""What each line of a grid is: a waterline, a buttock, or the heights or half-breadths of a named curve."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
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
_OTHER_QUANTITY = words.any_of(r"areas|volumes|moments|girths|bonjean|sectional area")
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


@dataclass(frozen=True, eq=False)
class _Block:
    """A grid, the indices of its stations, what its caption says that it holds, and all captions up to its own.

    `others` are the lines of all blocks.
    """

    grid: Grid
    stations: list[int]
    caption: str
    captions: list[Cells]
    others: list[Entry]

    @cached_property
    def has_waterlines(self) -> bool:
        return any(_is_waterline(_own(entry)) for entry in self.grid.lines)

    @cached_property
    def has_numbered_points(self) -> bool:
        """As under the headings y1, z1, y2, z2."""
        found = (_POINT.fullmatch(entry.text) for entry in self.grid.lines)
        return len({each[1].lower() for each in found if each}) == 2

    @cached_property
    def has_undashed_waterlines(self) -> bool:
        """Beside `WL0` or `WL+1`, the dash of `WL-1` is a minus."""
        return any(re.match(r"(?i)wl\+?\d", entry.text) for entry in self.grid.lines)

    def quantity_of(self, entry: Entry) -> str | None:
        return (
            words.quantity_in(entry.text) or words.quantity_in(entry.group) or words.quantity_in(self.caption)
        )


def _blocks(grids: list[Grid], stations: list[list[int]]) -> list[_Block]:
    """A block without a caption goes on with that of the block before, or with the name of its sheet."""
    blocks: list[_Block] = []
    everything = [entry for grid in grids for entry in grid.lines]
    for grid, indices in zip(grids, stations, strict=True):
        sheet = grid.stations[0].first.sheet
        before = blocks[-1] if blocks and blocks[-1].grid.stations[0].first.sheet is sheet else None
        texts = [text_of(row) for row in reversed(grid.caption)]
        own = grid.corner or next(filter(_says_what_is_held, texts), "")
        if blocks and texts and _OTHER_QUANTITY.search(texts[0]) and not re.search(r"\d\d|\d[.,]", texts[0]):
            own = texts[0]
        block = _Block(
            grid, indices, own, [*(blocks[-1].captions if blocks else ()), *grid.caption], everything
        )
        if not own and not block.has_waterlines:
            block = replace(block, caption=before.caption if before else sheet.name)
        blocks.append(block)
    return blocks


def _says_what_is_held(text: str) -> bool:
    return words.names_breadth(text) or any(
        each.search(text) for each in (words.HEIGHT, words.DIAGONAL, words.BUTTOCK)
    )


def read_lines(grids: list[Grid], stations: list[list[int]], context: Context) -> list[Line]:
    """The lines that are understood. The ledger gets the others."""
    blocks = _blocks(grids, stations)
    held: dict[str, set[str | None]] = defaultdict(set)
    for block in blocks:
        for entry in block.grid.lines:
            held[_curve_name(entry.text, "")].add(block.quantity_of(entry))
    # Whatever it is called, as `Plank 3` is, a line that has both heights and half-breadths is a curve of the hull.
    seams = {
        name
        for name, each in held.items()
        if {"height", "breadth"} <= each and re.search(r"[^\W\d]{3}", name)
    }
    owners = {
        line: block
        for block in blocks
        for entry in block.grid.lines
        if (line := _line(entry, block, seams, context))
    }
    _tell_bare_numbers(owners)
    for line, block in owners.items():
        line.unit = _unit(line, block, context)
        unit = None if words.names_breadth(line.entry.group) else words.unit_in(line.entry.group)
        if line.kind == "waterline" and unit and line.label.length is None and line.label.number is not None:
            line.label = Label(length=Length(line.label.number, unit))
    _keep_units_apart(owners)
    return _paired(_without_strangers(list(owners), context), context)


def _tell_bare_numbers(owners: dict[Line, _Block]) -> None:
    """Under `Heights`, bare numbers are the waterlines' own heights, unless there are waterlines or heights besides."""
    waterlines = [line for line in owners if line.kind == "waterline"]
    bare = [
        line
        for line in waterlines
        if not _is_waterline(f"{line.entry.headings} {line.entry.group}")
        and not _is_level(_own(line.entry))
        and owners[line].quantity_of(line.entry) == "height"
    ]
    others = sum(bool(line.label.value) for line in waterlines if line not in bare)
    with_heights = {(owners[line], line.entry.group) for line in owners if line.kind == "height"}
    for line in bare:
        is_grouped = (
            not words.quantity_in(line.entry.text) and (owners[line], line.entry.group) in with_heights
        )
        if others > 1 or is_grouped:
            line.kind = "buttock"


def _keep_units_apart(owners: dict[Line, _Block]) -> None:
    """The unit over a later block does not reach back to one that has only the unit of its waterlines."""
    waterlines = [line for line in owners if line.kind == "waterline"]
    stating = next((owners[line] for line in waterlines if line.unit), None)
    for line in takewhile(lambda line: stating and owners[line] is not stating, waterlines):
        line.unit = line.label.length.unit if line.label.length else None


def _own(entry: Entry) -> str:
    """Its label without the datum, since `Sheer above LWL` is no waterline."""
    return _DATUM.sub(lambda found: "out" if found[1].lower() == "off" else "", entry.text)


def _is_waterline(text: str) -> bool:
    return bool(words.WATERLINE.search(text))


def _is_level(text: str) -> bool:
    return _is_waterline(text) or bool(re.match(r"(?i)z ?=? ?-?\d", text))


def _why_left_out(entry: Entry, block: _Block) -> str | None:
    said, caption = f"{entry.group} {entry.text}", block.caption
    is_alone = (
        not block.has_waterlines and not words.HEIGHT.search(caption) and not words.names_breadth(caption)
    )
    if words.DIAGONAL.search(said) or (words.DIAGONAL.search(caption) and is_alone):
        return "a diagonal"
    if _OTHER_QUANTITY.search(caption) and not words.quantity_in(caption):
        return "no offsets of the skin"
    if words.NOT_THE_SKIN.search(said) or (words.WIDEST.search(said) and not re.search(r"\d", said)):
        return "no offsets of the skin"
    return None


def _line(entry: Entry, block: _Block, seams: set[str], context: Context) -> Line | None:
    if reason := _why_left_out(entry, block):
        context.ledger.leave_out(entry.everything, reason)
        return None
    if not entry.text and any(cell.length for cell in entry.cells):
        raise entry.first.error(
            "these offsets have no label", "Name their station or waterline, or remove them."
        )
    own, label = _own(entry), entry.read(context.notation, _MEASURES)
    if label.number and re.search(r"[^\W\d]-\d", own) and block.has_undashed_waterlines:
        label = Label(-label.number, label.length)
    if label.length is None and not words.DESIGN_WATERLINE.search(entry.text):
        label = Label(label.number, context.notes.place_of(entry.text))
    line = Line(
        "waterline", entry, block.stations, label, words=f"{entry.headings} {entry.group} {entry.text}"
    )
    if not words.ABOVE.search(line.words) and not words.BELOW.search(line.words):
        line.words += f" {block.caption}"
    curve = words.curve_in(own) or words.curve_in(entry.group)
    if _is_waterline(own) and (curve is None or label.value is not None):
        return line
    is_lettered = re.match(r"(?i)(b|y ?=) ?\d", own) and any(map(_is_level, map(_own, block.others)))
    if curve is None and (is_lettered or words.BUTTOCK.search(f"{own} {entry.group}")):
        return replace(line, kind="buttock")
    if (
        curve
        or _curve_name(entry.text, "") in seams
        or (block.has_numbered_points and _POINT.fullmatch(entry.text))
    ):
        name = _curve_name(f"{entry.group if words.curve_in(entry.group) else ''} {own}", curve or "point")
        return replace(line, kind=_kind_of_curve(entry, block), curve=curve or "point", name=name)
    if label.value is None and words.BASELINE.search(own):
        return replace(line, label=Label(length=Length(0.0)))
    if label.value is None and not re.fullmatch(r"(?i)(design |load )?(t|dra(f|ugh)t)", own):
        context.ledger.leave_out(entry.everything, "not understood")
        return None
    is_captioned = words.BUTTOCK.search(block.caption) and not words.names_breadth(block.caption)
    if not block.has_waterlines and (is_captioned or words.BUTTOCK.search(entry.headings)):
        return replace(line, kind="buttock")
    return line


def _kind_of_curve(entry: Entry, block: _Block) -> Kind:
    """A caption such as `Heights above base` over waterlines speaks of them, and not of a deck among them."""
    quantity = words.quantity_in(entry.text) or words.quantity_in(entry.group)
    if quantity is None and (_has_buttocks(block.grid) or not block.has_waterlines):
        quantity = words.quantity_in(block.caption)
    return "height" if (quantity or _quantity_of_neighbours(entry, block.grid)) == "height" else "breadth"


def _has_buttocks(grid: Grid) -> bool:
    return any(words.BUTTOCK.search(entry.text) for entry in grid.lines)


def _quantity_of_neighbours(entry: Entry, grid: Grid) -> str:
    """A curve among buttocks has heights, and one among waterlines half-breadths."""
    has_waterlines = any(_is_waterline(other.text) for other in grid.lines)
    if _has_buttocks(grid) and not has_waterlines:
        return "height"
    numbered = sum(
        bool(re.search(r"\d", other.text)) and not words.curve_in(other.text) for other in grid.lines
    )
    if not _has_buttocks(grid) and (has_waterlines or numbered > 1):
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


def _unit(line: Line, block: _Block, context: Context) -> float | None:
    """That of its label, its group, its block, a block before, or the notes."""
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
    if unit := words.unit_in("" if is_of_labels else entry.group) or words.unit_in(block.grid.corner):
        return unit
    for row in reversed(block.captions):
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
