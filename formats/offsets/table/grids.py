"""A block as a grid: which way its stations run, and the labels of each station and each line."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from . import words
from .blocks import Block
from .cells import Cell, Cells, at, text_of
from .labels import Label, is_ordered, read_label
from .ledger import Ledger
from .lengths import Length, Notation
from .orientation import shape_runs_down, with_other_pages

_CORNER_PARTS = re.compile(
    r"\s*(?:[\\|\n]|/(?=\s*(?:[xz]\b|[^\W\d]{2,}|w\.l))(?!\s*(?:l[pbw]|half ?b\b|dra|len)))\s*", re.I
)
_GOES_ON = re.compile(r"(above|below|from|base|[(\[]|in |cent|c\.?l\b|[dl]wl\b)", re.I)


@dataclass(eq=False)
class Entry:
    """A row or a column. Each of its `labels` has a heading; `group` is a name that it shares with those before."""

    labels: list[tuple[str, Cell]]
    cells: Cells = field(default_factory=list)
    group: str = ""
    group_cells: Cells = field(default_factory=list)

    @property
    def label_cells(self) -> Cells:
        return [cell for _, cell in self.labels]

    @property
    def text(self) -> str:
        return text_of(self.label_cells)

    @property
    def headings(self) -> str:
        return " ".join(heading for heading, _ in self.labels)

    @property
    def first(self) -> Cell:
        return next((cell for cell in self.label_cells if cell.text), self.labels[0][1])

    @property
    def everything(self) -> Cells:
        return [*self.label_cells, *self.cells]

    def read(self, notation: Notation, measure: re.Pattern[str], group: str = "") -> Label:
        """Its number and its place. A label that has a unit, or the words of `measure`, gives the place."""
        numbers: list[tuple[str, float]] = []
        lengths = []
        for heading, cell in self.labels:
            heading = heading or group
            label, context = read_label(cell, notation), f"{heading} {cell.text}"
            unit = words.unit_in(heading) or words.unit_in(cell.text)
            counts = words.INDEX.search(heading)
            if label.length:
                lengths.append(Length(label.length.value, label.length.unit or unit))
            if label.number is None:
                continue
            if not label.length and not counts and (unit or measure.search(context)):
                lengths.append(Length(label.number, unit))
            else:
                numbers.append((context, label.number))
        named = [number for context, number in numbers if re.search(r"[^\W\d]", context)]
        unnamed = [number for context, number in numbers if not re.search(r"[^\W\d]", context)]
        if (
            len(numbers) > 1
            and unnamed
            and not lengths
            and self.labels[0][0] + self.labels[0][1].text.strip("0123456789")
        ):
            lengths.append(Length(unnamed.pop()))
        lengths.sort(key=lambda length: length.unit is None)
        return Label(next(iter([*named, *unnamed[::-1]]), None), next(iter(lengths), None))


@dataclass(eq=False)
class Grid:
    """`lines[j].cells[i]` is the offset of line j at station i. `corner` is what the corner says of the offsets."""

    stations: list[Entry]
    lines: list[Entry]
    caption: list[Cells]
    corner: str = ""


def as_grids(blocks: list[Block], notation: Notation, ledger: Ledger) -> list[Grid | None]:
    """None for a block that has no room for offsets. Blocks with the same headings run the same way."""
    known: dict[str, bool] = {}
    return [_as_grid(block, blocks, known, notation, ledger) for block in blocks]


def _as_grid(
    block: Block, blocks: list[Block], known: dict[str, bool], notation: Notation, ledger: Ledger
) -> Grid | None:
    block = _with_split_lengths_joined(block, notation, ledger)
    sides, columns = _columns(block, ledger)
    if not columns:
        return None
    corners = [[at(head, side) for side in sides] for head in block.heads]
    down = [Entry([("", at(row, k)) for k in sides], [at(row, k) for k in columns]) for row in block.body]
    across = [
        Entry([("", at(head, k)) for head in block.heads], [row.cells[j] for row in down])
        for j, k in enumerate(columns)
    ]
    for entries in (down, across):
        _fill_groups(entries)
        ledger.use((cell for entry in entries for cell in entry.group_cells), "headings")
    is_down = _labels_run_down(down, across, corners)
    heading = text_of(block.heads[-1])
    is_down = known.get(heading) if is_down is None else is_down
    if is_down is None:
        parts = _CORNER_PARTS.split(text_of([cell for row in corners for cell in row]))
        is_down = shape_runs_down(with_other_pages(block, blocks), next(filter(None, map(_vote, parts)), 0))
    known[heading] = is_down
    corner = _give_headings(corners, down, across, is_down)
    ledger.use((cell for row in corners for cell in row), "headings")
    stations, lines = (down, across) if is_down else (across, down)
    _promote(lines, stations, _locates_stations, ledger)
    _promote(stations, lines, _locates_lines, ledger)
    return Grid(stations, lines, block.caption, corner)


def _with_split_lengths_joined(block: Block, notation: Notation, ledger: Ledger) -> Block:
    """Feet, inches and eighths in three columns of their own make one length."""
    units = block.heads[-1]
    starts = [
        cell.column
        for cell in units
        if words.is_unit(cell.text)
        and [words.unit_in(at(units, cell.column + k).text) for k in (0, 1)] == [words.FOOT, words.INCH]
        and re.search(r"(?i)8|eighth", at(units, cell.column + 2).text)
    ]
    dropped = {start + k for start in starts for k in (1, 2)}
    for row in block.body if starts else ():
        for start in starts:
            parts = [at(row, start + k) for k in range(3)]
            if any(cell.length for cell in parts):
                first = next(cell for cell in parts if cell.text)
                first.text = "-".join("0" if cell.is_blank else cell.text for cell in parts)
                first.column, first.length = start, notation.read(first.text)
    for row in (units, *block.body) if starts else ():
        ledger.use((cell for cell in row if cell.column in dropped), "inches and eighths")
    heads, body = (
        [[c for c in row if c.column not in dropped] for row in rows] for rows in (block.heads, block.body)
    )
    return Block(block.caption, [row for row in heads if row], [row for row in body if row])


def _columns(block: Block, ledger: Ledger) -> tuple[list[int], list[int]]:
    """The columns of the rows' labels, and those of the offsets."""
    by_column: dict[int, Cells] = {}
    for row in block.body:
        for cell in row:
            by_column.setdefault(cell.column, []).append(cell)
    headings = {cell.column: cell.text for head in block.heads for cell in head}
    first = min(by_column)
    side, *columns = sorted(
        {*by_column, *(k for k, text in headings.items() if k > first and re.search(r"\d|[AF]P", text))}
    )
    if not columns:
        return [side], []
    last = headings.get(columns[-1], "")
    is_label_last = not re.search(r"\d", last) and (
        words.STATION.search(last) or re.match(r"(?i)z\b|wl\b", last)
    )
    if re.search(r"\d", headings.get(side, "")) and is_label_last:
        return [columns[-1]], [side, *columns[:-1]]
    sides = [side]
    while len(columns) > 1 and len(sides) < 3:
        cells = by_column.get(columns[0], [])
        is_text = sum(not cell.is_offset for cell in cells) > 0.5 * len(cells)
        # Between the stations' numbers and the waterlines, a column without a heading holds their positions.
        is_between = words.STATION.search(headings.get(side, "")) and words.names_line(
            headings.get(columns[1], "")
        )
        is_place = (
            is_between
            and columns[0] not in headings
            and is_ordered([c.length.value for c in cells if c.length])
        )
        is_grouped = len(by_column[side]) < 0.5 * len(block.body) and len(sides) == 1
        if not (is_text or is_place or is_grouped):
            break
        sides.append(columns.pop(0))
    for k in [k for k in columns if k not in headings]:
        numbers = [cell for cell in by_column[k] if cell.length]
        if numbers and k - 1 in (*columns, *sides):
            raise numbers[0].error("this value has no heading", "Look for a stray separator in that row.")
        ledger.leave_out(by_column[k], "no heading")
        columns.remove(k)
    return sides, columns


def _fill_groups(entries: list[Entry]) -> None:
    """A merged cell, such as `Heights` over several columns, is stored in the first of them alone.

    In a narrow column its words may go on in the next rows, as in `Heights`, `above`, `base`.
    """
    for k in range(len(entries[0].labels) - 1):
        runs: list[tuple[list[str], list[Entry]]] = [([], [])]
        for entry in entries:
            heading, cell = entry.labels[k]
            text = cell.text
            goes_on = bool(runs[-1][0] and _GOES_ON.match(text) and entry.labels[-1][1].length is None)
            is_curve = words.curve_in(text) and not goes_on
            names = (words.quantity_in, words.names_line, words.names_station, words.DIAGONAL.search)
            is_group = any(each(text) for each in names) and not re.search(r"\d", text)
            has_own = any(other.text and not words.is_unit(other.text) for _, other in entry.labels[k + 1 :])
            is_shared = goes_on or (is_group and has_own and not is_curve and not _names_one(text))
            if goes_on:
                runs[-1][0].append(text)
            elif text:
                runs.append(([text] if is_shared or is_curve else [], []))
            if is_shared:
                entry.labels[k] = (heading, Cell(cell.sheet, cell.line, cell.column))
                entry.group_cells.append(cell)
            runs[-1][1].append(entry)
        for texts, members in runs:
            for entry in members:
                entry.group = " ".join([entry.group, *texts]).strip()


def _names_one(text: str) -> bool:
    """Whether the text is the name of a single station or line, as `FP` and `DWL` are."""
    return any(
        each.fullmatch(text) for each in (words.PERPENDICULAR, words.DESIGN_WATERLINE, words.BASELINE)
    ) or bool(re.fullmatch(r"\w+\.? \w", text))


def _vote(text: str) -> int:
    return bool(words.STATION.search(text)) - words.names_line(text)


def _labels_run_down(down: list[Entry], across: list[Entry], corners: list[Cells]) -> bool | None:
    """Whether the stations run down, if the labels show it."""
    votes = [
        np.sign(sum(_vote(f"{entry.group} {entry.text}") for entry in entries if not _locates(entry)))
        for entries in (down, across)
    ]
    if votes[0] != votes[1]:
        return bool(votes[0] > votes[1])
    # A column of positions stands beside stations, and one of heights beside waterlines.
    for entries, answer in ((across, True), (down, False)):
        if any(map(_locates_stations, entries)) != any(map(_locates_lines, entries)):
            return answer == any(map(_locates_stations, entries))
    if len(corners) > 1 and all(words.names_station(text_of(row)) for row in corners[-2:]):
        return False
    # Only waterlines go far past 100 %.
    tops = [
        max((e.first.length.value for e in entries if e.first.length and "%" in e.text), default=0)
        for entries in (down, across)
    ]
    return tops[1] > tops[0] if max(tops) > 1.1 else None


def _give_headings(corners: list[Cells], down: list[Entry], across: list[Entry], is_down: bool) -> str:
    """Each word of the corner heads the stations or the lines. Returns what heads neither."""
    over, beside, rest = [""] * len(corners[0]), [""] * len(corners), []
    for i, row in enumerate(corners):
        for k, cell in enumerate(row):
            for part in _CORNER_PARTS.split(cell.text):
                vote = 1 if words.names_station(part) else -1 if words.names_line(part) else 0
                if words.names_breadth(part) and not vote:
                    rest.append(part)
                elif (vote > 0) == is_down if vote else i == len(corners) - 1 or words.is_unit(part):
                    over[k] += f" {part}"
                else:
                    beside[i] += f" {part}"
    for entries, headings in ((down, over), (across, beside)):
        for entry in entries:
            entry.labels = [
                (text.strip(), cell) for text, (_, cell) in zip(headings, entry.labels, strict=True)
            ]
    return " ".join(rest)


def _is_bare(entry: Entry) -> bool:
    text = re.sub(r"(?i)(from|of|above)\W+\w[\w.]*(\W+\d+)?", "", entry.text)
    return not re.search(r"\d", text) and not words.curve_in(f"{entry.group} {text}")


def _locates_stations(entry: Entry) -> bool:
    text = entry.text
    is_named = (
        words.names_station(text)
        and not words.PERPENDICULAR.fullmatch(text)
        and not words.names_breadth(text)
    )
    # Whatever it is called, a length that rises all along the hull is no offset.
    values = [cell.length.value for cell in entry.cells if cell.length]
    is_other = (
        words.names_line(text)
        or words.quantity_in(f"{entry.group} {text}")
        or words.NOT_THE_SKIN.search(text)
    )
    if words.unit_in(text) and not is_other and len(values) == len(entry.cells) > 3 and is_ordered(values):
        is_named = not words.DIAGONAL.search(f"{entry.group} {text}")
    return _is_bare(entry) and (is_named or bool(words.INDEX.fullmatch(text.rstrip("."))))


def _locates_lines(entry: Entry) -> bool:
    text = entry.text
    is_named = (
        words.HEIGHT.search(text)
        or words.Z.search(text)
        or re.match(r"(?i)(w\.?l|water ?line|dra(f|ugh)t)\b", text)
    )
    values = [cell.length.value for cell in entry.cells if cell.length]
    return _is_bare(entry) and bool(is_named) and is_ordered(values)


def _locates(entry: Entry) -> bool:
    return _locates_stations(entry) or _locates_lines(entry)


def _promote(
    entries: list[Entry], crossing: list[Entry], locates: Callable[[Entry], bool], ledger: Ledger
) -> None:
    """A row or a column that only locates those that cross it becomes one of their labels."""
    for k in reversed([k for k, entry in enumerate(entries) if locates(entry)]):
        entry = entries.pop(k)
        ledger.use(entry.label_cells, "headings")
        for other, cell in zip(crossing, entry.cells, strict=True):
            other.labels.append((entry.text, cell))
            del other.cells[k]
