"""Finds the columns of a table that has one point in each row."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from . import words
from .cells import Cell, Cells, at, count_lengths, is_comment, text_of
from .labels import label_in
from .lengths import Notation
from .notes import states_a_fact

_DRAFT = re.compile(r"dra(f|ugh)t", re.I)


@dataclass(frozen=True)
class PointColumns:
    """The columns of y and z, those that label the station, and those that only number the points.

    Where stations stand side by side, `label` is the cell over this one's pair of columns.
    """

    y: int
    z: int
    stations: tuple[int, ...] = ()
    numbers: tuple[int, ...] = ()
    label: Cell | None = None


@dataclass(frozen=True)
class PointLayout:
    """The points start at the row of the index `start`, under the rows `heads`."""

    start: int
    heads: list[Cells]
    columns: list[PointColumns]

    @property
    def used(self) -> set[int]:
        return {k for each in self.columns for k in (each.y, each.z, *each.stations)}


def is_station_heading(row: Cells, notation: Notation) -> bool:
    """Whether a row is like `Station 2.000` or `Frame 4, x = 2.4 m`."""
    if row[0].length or len(row) > 6 or any(a.length and b.length for a, b in pairwise(row)):
        return False
    text = text_of(row).lstrip("#/ ")
    if not words.STATION.match(text) or states_a_fact(row, notation):
        return False
    return label_in(text, notation).value is not None or bool(words.PERPENDICULAR.search(text))


def headings_of(row: Cells) -> dict[int, str]:
    """By column. Where blanks part the cells, the `#` of a comment takes no column."""
    shift = row[0].text == "#" and row[0].span is not None
    return {cell.column - shift: cell.text.lstrip("# ") for cell in row[shift:]}


def find_layout(rows: list[Cells], notation: Notation) -> PointLayout | None:
    """None if the sheet does not hold rows of points."""
    has_stations = sum(is_station_heading(row, notation) for row in rows) > 1
    for k, row in enumerate(rows):
        if count_lengths(row) > 4 and not states_a_fact(row, notation):
            return None
        columns = named_columns(row, rows[k - 1] if k else [], notation)
        if not columns or not (columns[0].stations or columns[0].label or has_stations):
            continue
        # A title may name the same things, but a grid's numbers reach beyond its words.
        below = [cell.column for each in rows[k + 1 : k + 6] for cell in each if cell.length]
        if below and min(columns[0].y, columns[0].z) <= max(below) <= max(headings_of(row)) + (len(row) == 3):
            return PointLayout(k + 1, [rows[k - 1], row] if columns[0].label else [row], columns)
    return _unnamed_layout(rows, has_stations, notation)


def _unnamed_layout(rows: list[Cells], has_stations: bool, notation: Notation) -> PointLayout | None:
    """Without known headings, the columns are x, y and z, perhaps after a number; or y and z under a station."""
    data = [row for row in rows if count_lengths(row) > 1 and row[0].length and not is_comment(row)]
    found = sorted({cell.column for row in data for cell in row if cell.length})
    if len(found) == 2 and has_stations:
        columns = PointColumns(found[0], found[1])
    elif len(found) == 3 or (len(found) == 4 and all(at(row, found[0]).text.isdigit() for row in data)):
        if not has_stations and len({at(row, found[-3]).text for row in data}) >= len(data) / 2:
            return None
        columns = PointColumns(found[-2], found[-1], (found[-3],), tuple(found[:-3]))
    else:
        return None
    start = rows.index(data[0])
    above = rows[start - 1] if start else []
    lines = [
        cell for cell in above if label_in(cell.text, notation).value is not None or words.curve_in(cell.text)
    ]
    if len(above) > 2 and len(lines) > 1 and not has_stations:
        return None
    is_heading = len(above) == len(found) and not re.search(r"\d", text_of(above))
    return PointLayout(start, [above] if is_heading else [], [columns])


def named_columns(row: Cells, above: Cells, notation: Notation) -> list[PointColumns]:
    """The columns that headings name: one set, or a pair of y and z for each station above them."""
    if count_lengths(row) or sum(label_in(cell.text, notation).value is not None for cell in row) > 1:
        return []
    texts = {k: text for k, text in headings_of(row).items() if not words.curve_in(text)}

    def take(*tests: Callable[[str], object]) -> list[int]:
        """The columns that pass the first test that any passes. They are then no longer free."""
        found = next(filter(None, ([k for k, text in texts.items() if test(text)] for test in tests)), [])
        return [k for k in found if texts.pop(k)]

    # Words come before letters, since y may be up.
    breadths, heights = take(words.names_breadth), take(words.HEIGHT.search)
    breadths = breadths or take(words.Y.search, re.compile(r"offsets?\b", re.I).match)
    heights = heights or take(lambda text: words.Z.search(text) and not words.names_station(text))
    by_likeness = sorted(
        texts, key=lambda k: (not words.unit_in(texts[k]), bool(words.INDEX.search(texts[k])))
    )
    levels = [k for k in by_likeness if words.WATERLINE.search(texts[k]) or _DRAFT.match(texts[k])]
    heights = heights or levels[:1]
    stations = tuple(k for k, text in texts.items() if k not in heights and words.names_station(text))
    if not breadths or not heights:
        return []
    if min(len(breadths), len(heights)) == 1 and max(len(breadths), len(heights)) <= 2:
        is_grouped = len(breadths) + len(heights) > 2 and any(words.curve_in(cell.text) for cell in above[1:])
        numbers = tuple(k for k in levels if k != heights[0] and k not in stations)
        return [] if is_grouped else [PointColumns(breadths[0], heights[0], stations, numbers)]
    if len(breadths) != len(heights) or stations or not above:
        return []
    pairs = [PointColumns(y, z, label=at(above, min(y, z))) for y, z in zip(breadths, heights, strict=True)]
    are_stations = all(
        pair.label and pair.label.text and not words.curve_in(pair.label.text) for pair in pairs
    )
    return pairs if are_stations else []
