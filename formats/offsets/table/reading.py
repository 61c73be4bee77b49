"""Reads a table's sheets into sections, and says how."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ....geometry.arrays import Floats
from ....geometry.detection.model import Placement
from ....geometry.table_reading import TableReading
from ....messages import Message
from ...common import limits
from ...common.cells import Sheet, is_figure, is_workbook, read_sheets
from ...common.format import ReadOptions
from ...common.placement_title import stated_in
from ...common.source import Source
from . import words
from .axes import Axis, Context, check_order
from .blocks import Block, split_blocks
from .cells import Cell, Cells, filled_rows, notation_of
from .grids import Entry, Grid, as_grids
from .labels import is_ordered, name_key
from .ledger import Ledger
from .lengths import DATE
from .lines import Line, read_lines
from .notes import Notes
from .offsets import gather
from .point_columns import find_layout
from .point_rows import read_points
from .point_sections import point_sections
from .sections import Sections, sections_of
from .stations import bow_of, is_station, place_stations

_LAYOUTS = "Give half-breadths by station and waterline, or rows of x, y and z."
_PART_OF_TABLE = words.any_of(
    r"heights?|half.?breadths?|buttocks?|(?:fore|aft|after).?(?:body|ship)?|forward"
)


@dataclass(frozen=True, eq=False)
class Table:
    """(n, 3) `sections`, and the `points` that the table gives, in numbers of `unit` metres, if that is known."""

    sections: list[Floats]
    points: Floats
    unit: float | None
    stated: Placement
    warnings: tuple[str, ...]
    reading: TableReading


def read_table(source: Source, options: ReadOptions) -> Table:
    sheets = [sheet for sheet in read_sheets(source) if sheet.rows or sheet.name]
    chosen, note = _chosen_sheets(source, sheets, options.object_name)
    notations = {id(sheet): notation_of(sheet) for sheet in sheets}
    rows = {id(sheet): filled_rows(sheet, notations[id(sheet)]) for sheet in sheets}
    ledger, notation = Ledger([row for each in rows.values() for row in each]), notations[id(chosen[0])]
    for sheet in sheets:
        if not any(sheet is each for each in chosen):
            ledger.leave_out(
                (cell for row in rows[id(sheet)] for cell in row), "another sheet", harmless=True
            )
    if note:
        ledger.warn(note)
    first = rows[id(chosen[0])]
    _refuse_counted_table(source, first)

    if len(chosen) == 1 and (layout := find_layout(first, notation)):
        table = read_points(first, layout, notation, ledger)
        context = Context(source, options, notation, Notes(table.notes, notation, ledger), ledger)
        entries = list(dict.fromkeys(point.station for point in table.points))
        stations = _placed(entries, context)
        found = point_sections(table, entries, stations, context)
    else:
        parts = [split_blocks(rows[id(sheet)], notations[id(sheet)], ledger) for sheet in chosen]
        blocks = [block for blocks, _ in parts for block in blocks]
        captions = [row for block in blocks[1:] for row in block.caption]
        notes = Notes([row for _, notes in parts for row in notes], notation, ledger, captions)
        context = Context(source, options, notation, notes, ledger)
        grids = _grids(blocks, context)
        entries, stations, found = _grid_sections(grids, context)

    if any(cell.length and DATE.fullmatch(cell.text) for row in first for cell in row):
        ledger.warn(
            "Dates such as 2/5/2003 are taken for the feet-inches-eighths 2-5-3 that a spreadsheet made them of."
        )
    scales = found.scales
    stated = stated_in(context.notes.text)
    if stated:
        context.notes.says(re.compile(r"bow [+-]x"))
    stated = stated or Placement(
        lpp=scales.lpp, draft=scales.draft, bow=bow_of(entries, stations.values), up="+z"
    )
    reading = TableReading(scales.axes, *ledger.close())
    return Table(found.sections, found.points, scales.unit, stated, tuple(ledger.warnings), reading)


def _figures(sheet: Sheet) -> list[int]:
    return [row.number_count or sum(map(is_figure, row.cells)) for row in sheet.rows]


def _chosen_sheets(source: Source, sheets: list[Sheet], wanted: str | None) -> tuple[list[Sheet], str]:
    """The named sheet, or the one with the most numbers and those whose names make them parts of one table."""
    names = ", ".join(repr(sheet.name) for sheet in sheets)
    if not any(sheet.rows for sheet in sheets):
        raise source.error("it holds no table of offsets", _LAYOUTS)
    if wanted is not None and is_workbook(source):
        named = [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]
        if not named:
            raise source.error(
                f"it has no sheet {wanted!r}", Message("Give {option.object} one of: {names}.", names=names)
            )
        return named[:1], ""
    tables = [sheet for sheet in sheets if len(sheets) > 1 and max(_figures(sheet), default=0) >= 3]
    largest = max(sheets, key=lambda sheet: sum(_figures(sheet)))
    parts = [
        sheet for sheet in tables if sheet is not largest and _PART_OF_TABLE.fullmatch(sheet.name.strip())
    ]
    if len(tables) <= 1 + len(parts):
        return [largest, *parts], ""
    return [largest, *parts], Message(
        "The offsets are read from the sheet {sheet!r}.",
        "Give {option.object} to choose among {names}.",
        sheet=largest.name,
        names=names,
    )


def _refuse_counted_table(source: Source, rows: list[Cells]) -> None:
    """DELFTship's table starts with two counts and five switches. Those that are on add unlabelled offsets."""
    head = [row[0].text for row in rows[:7] if sum(cell.length is not None for cell in row[:2]) == 1]
    if len(head) == 7 and all(map(str.isdigit, head)) and set(head[2:]) in ({"1"}, {"0", "1"}):
        raise source.error(
            "it is a DELFTship table of offsets with a deck line, contours or a flat of bottom, which is not read",
            "Export the stations, or an IGES file, instead.",
        )


def _placed(entries: list[Entry], context: Context) -> Axis:
    stations = place_stations(entries, context)
    if len(set(stations.values[np.isfinite(stations.values)])) < 2:
        raise context.source.error(
            "it has fewer than two stations with a number or a position",
            "Label each, or add a row or column 'x (m)'.",
        )
    return stations


def _grids(blocks: list[Block], context: Context) -> list[Grid]:
    """The blocks that have labelled stations or lines. Any other, such as one of hydrostatics, is left out."""
    grids = []
    context.source.require_within(len(blocks), limits.GROUPS, "blocks of offsets")
    for block, grid in zip(blocks, as_grids(blocks, context.notation, context.ledger), strict=True):
        if grid is not None and _is_of_offsets(grid):
            grids.append(grid)
        else:
            is_shared = sum(other.heads is block.heads for other in blocks) > 1
            rows = block.body if is_shared else [*block.heads, *block.body]
            context.ledger.take_back([cell for row in rows for cell in row], "a block not understood")
    if not any(grid.stations and grid.lines for grid in grids):
        raise context.source.error("it holds no table of offsets", _LAYOUTS)
    return grids


def _is_of_offsets(grid: Grid) -> bool:
    if (
        not grid.lines
        or not grid.stations
        or any(words.DIAGONAL.match(row[0].text) for row in grid.caption[-1:])
    ):
        return True
    labels = [entry.first.length.value for entry in grid.lines if entry.first.length]
    if (
        len(labels) == len(grid.lines)
        and not grid.lines[0].headings
        and grid.stations[0].headings[:1].isdigit()
    ):
        # The heading is only the first row of a table that has none.
        return is_ordered(labels) and is_ordered(
            [e.first.length.value for e in grid.stations if e.first.length]
        )
    return all(
        any(re.search(r"\d", entry.text) or names(f"{entry.group} {entry.text}") for entry in entries)
        for entries, names in ((grid.lines, words.names_line), (grid.stations, lambda text: len(text) < 12))
    )


def _grid_sections(grids: list[Grid], context: Context) -> tuple[list[Entry], Axis, Sections]:
    _share_line_labels(grids)
    widest = {}
    for grid in grids:
        for k in reversed([k for k, entry in enumerate(grid.stations) if not is_station(entry)]):
            entry = grid.stations.pop(k)
            context.ledger.leave_out(
                entry.everything, "no station", harmless=bool(words.WIDEST.search(entry.text))
            )
            for line in grid.lines:
                cell = line.cells.pop(k)
                if words.WIDEST.search(entry.text) and not words.NOT_THE_SKIN.search(entry.text):
                    widest[line] = (entry, cell)
    grids = [grid for grid in grids if grid.stations]
    entries = [entry for grid in grids for entry in grid.stations]
    stations = _placed(entries, context)
    starts = np.cumsum([0, *(len(grid.stations) for grid in grids)])
    indices = [list(range(start, end)) for start, end in pairwise(starts)]
    for grid, among in zip(grids, indices, strict=True):
        check_order(grid.stations, stations.values[among], context)
        for k in reversed(np.flatnonzero(np.isnan(stations.values[among]))):
            del among[k]
            for line in grid.lines:
                del line.cells[k]
    lines = read_lines(grids, indices, context)
    names = [entry.first.text for entry in entries]
    offsets = gather(stations, names, lines, _half_beams(lines, widest, context), context)
    return entries, stations, sections_of(offsets, context)


def _share_line_labels(grids: list[Grid]) -> None:
    """A small block that only lists the waterlines' heights gives them to the waterlines of that name."""
    listed = {
        name_key(entry.first.text): entry for grid in grids if not grid.stations for entry in grid.lines
    }
    for entry in (entry for grid in grids if grid.stations for entry in grid.lines):
        legend = listed.get(name_key(entry.text)) or listed.get(name_key(words.WATERLINE.sub("", entry.text)))
        if legend is not None:
            entry.labels += legend.labels


def _half_beams(
    lines: list[Line], widest: dict[Entry, tuple[Entry, Cell]], context: Context
) -> dict[Line, float]:
    """The Series 60 gives each waterline in fractions of its own half beam, and that half beam in a last row."""
    found = {line: widest[line.entry] for line in lines if line.kind == "waterline" and line.entry in widest}
    peaks = [np.nan_to_num(line.values()).max() for line in found]
    beams = [length.value if (length := cell.offset()) else 0.0 for _, cell in found.values()]
    if np.allclose(peaks, beams, rtol=0.01, atol=1e-3):
        return {}
    entry = next(iter(found.values()))[0]
    full = 100.0 if max(peaks) > 50 else 1.0
    if any(peak and not 0.9 < peak / full < 1.005 for peak in peaks):
        raise entry.first.error(
            f"{entry.text[:40]!r} is neither the greatest offset of each waterline, nor are those 1",
            "Correct it, or remove it.",
        )
    context.ledger.use(
        [*entry.label_cells, *(cell for _, cell in found.values())], "half beams of the waterlines"
    )
    return {line: beam / full for line, beam in zip(found, beams, strict=True)}
