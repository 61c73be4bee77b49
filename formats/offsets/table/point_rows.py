"""Tables with one point in each row: x, y and z, or y and z under the heading of their station."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from . import words
from .cells import Cell, Cells, at, count_lengths, is_comment, text_of
from .grids import Entry
from .ledger import Ledger
from .lengths import Notation
from .notes import states_a_fact
from .point_columns import PointColumns, PointLayout, headings_of, is_station_heading, named_columns

_OTHER_CURVE = words.any_of(r"buttocks?|water ?lines?|diagonals?|curves?|edges?")
_KNUCKLE = words.any_of(r"knuckle|chine|k")

Labels = list[tuple[str, Cell]]


@dataclass(frozen=True, eq=False)
class Point:
    station: Entry
    y: Cell
    z: Cell
    is_knuckle: bool


@dataclass(frozen=True, eq=False)
class PointRows:
    """`headings` are those of y and z. `notes` are the rows that hold no points."""

    points: list[Point]
    headings: tuple[str, str]
    notes: list[Cells]


@dataclass(eq=False)
class _Run:
    """Rows of points under one `caption`, which is empty if they have none."""

    caption: Cells
    is_station: bool
    rows: list[Cells] = field(default_factory=list)


def read_points(rows: list[Cells], layout: PointLayout, notation: Notation, ledger: Ledger) -> PointRows:
    heads, body = layout.heads, rows[layout.start :]
    headings = headings_of(heads[-1]) if heads else {}
    if heads and all(words.is_unit(cell.text) or cell.is_blank for cell in body[0]):
        heads, body = [*heads, body[0]], body[1:]
        headings = {k: f"{text} ({at(heads[-1], k).text})" for k, text in headings.items()}
    ledger.use((cell for row in heads for cell in row), "headings")
    notes = [row for row in rows[: layout.start] if not any(row is head for head in heads)]
    runs = _without_other_curves(_runs(body, notes, layout, notation, ledger), ledger)

    points, used = [], layout.used
    stations: dict[tuple[str, ...], Entry] = {}
    spare: dict[int, Cells] = defaultdict(list)
    for run in runs:
        ledger.use(run.caption if run.is_station else [], "stations")
        is_chine = len(run.caption) == 1 and bool(words.CHINE.fullmatch(run.caption[0].text))
        labels: Labels = []
        for row in run.rows:
            rest = [cell for cell in row if cell.column not in used]
            marks = [cell for cell in rest if _KNUCKLE.search(cell.text)]
            ledger.use(marks, "knuckles")
            for cell in rest:
                spare[cell.column].append(cell)
            for columns in layout.columns:
                y, z = at(row, columns.y), at(row, columns.z)
                if columns.label and y.is_blank and z.is_blank:
                    continue
                labels = _labels(row, columns, headings, labels, run)
                ledger.use((cell for _, cell in labels), "stations")
                station = stations.setdefault(tuple(cell.text for _, cell in labels), Entry(labels))
                station.cells.append(y)
                points.append(Point(station, y, z, is_chine or bool(marks)))
    first = layout.columns[0]
    for column, cells in spare.items():
        is_number = column in first.numbers or bool(words.INDEX.search(headings.get(column, "")))
        ledger.leave_out(cells, "numbering" if is_number else "another column", harmless=is_number)
    return PointRows(points, (headings.get(first.y, ""), headings.get(first.z, "")), notes)


def _runs(
    body: list[Cells], notes: list[Cells], layout: PointLayout, notation: Notation, ledger: Ledger
) -> list[_Run]:
    """The rows of points. All other rows are added to `notes`."""
    used, heads = layout.used, [text_of(head) for head in layout.heads]
    runs = [_Run(notes[-1], is_station_heading(notes[-1], notation)) if notes else _Run([], False)]
    for row in body:
        if _is_point(row, used, notation):
            runs[-1].rows.append(row)
        elif text_of(row) in heads:
            ledger.use(row, "headings")
        elif (
            heads
            and not is_comment(row)
            and len(row) == len(layout.heads[-1])
            and named_columns(row, [], notation)
        ):
            raise row[0].error(
                "these headings differ from those above", "Give all points the same columns and units."
            )
        else:
            notes.append(row)
            if row[0].length is None:
                runs.append(_Run(row, is_station_heading(row, notation)))
            elif len(row) == 1 and row[0].text.isdigit() and runs[-1].is_station and not runs[-1].rows:
                ledger.leave_out(row, "numbering", harmless=True)
    return [run for run in runs if run.rows]


def _without_other_curves(runs: list[_Run], ledger: Ledger) -> list[_Run]:
    """Beside stations, buttocks and waterlines only repeat them. Rows under strange headings are no points."""
    has_stations = any(run.is_station for run in runs)
    kept, others = [], []
    for run in runs:
        text, cells = text_of(run.caption), [cell for row in (run.caption, *run.rows) for cell in row]
        is_heading = len(run.caption) >= max(3, len(run.rows[0])) and not run.caption[0].span
        if has_stations and not run.is_station and _OTHER_CURVE.search(text):
            others += cells
        elif run is not runs[0] and is_heading and not re.search(r"\d", text):
            ledger.leave_out(cells, "a block not understood")
        else:
            kept.append(run)
    ledger.leave_out(others, "curves that are no stations", harmless=True)
    return kept


def _is_point(row: Cells, used: set[int], notation: Notation) -> bool:
    """A row with a spoilt cell counts, so that it is refused and not dropped."""
    if is_comment(row) or states_a_fact(row, notation):
        return False
    cells = [cell for cell in row if cell.column in used]
    if not row[0].span and at(row, max(used)).length and (len(row) == 1 or len(used) > 2):
        return not words.NOT_THE_SKIN.search(row[0].text)
    if is_station_heading(row, notation) and (row[0].span or len(cells) < len(used) or len(used) == 2):
        return False
    return count_lengths(cells) > 1 or (len(cells) > 1 and cells[0].length is not None)


def _labels(row: Cells, columns: PointColumns, headings: dict[int, str], before: Labels, run: _Run) -> Labels:
    """What names the station of a point. It may be written only in the station's first row."""
    if columns.label is not None:
        return [("", columns.label)]
    if not columns.stations:
        if not run.is_station:
            raise row[0].error(
                "this point stands under no station", "Put a line such as 'Station x = 2.5' above it."
            )
        start = run.caption[0]
        return [("", Cell(start.sheet, start.line, start.column, text_of(run.caption)))]
    labels = [(headings.get(k, ""), at(row, k)) for k in columns.stations]
    for heading, cell in labels:
        if (not heading or words.POSITION.search(heading)) and not words.PERPENDICULAR.fullmatch(cell.text):
            cell.offset()
    if not before:
        if not any(cell.text for _, cell in labels):
            raise labels[0][1].error("x is missing")
        return labels
    pairs = list(zip(labels, before, strict=True))
    if all(new.text in ("", old.text) for (_, new), (_, old) in pairs):
        return [new if new[1].text else old for new, old in pairs]
    return labels
