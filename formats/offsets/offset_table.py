"""Offset tables in CSV, TSV or a workbook: a grid of half-breadths, or long rows of x, y and z."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ...geometry.hydrostatics import baseline
from ...messages import Message, Setting
from ..common.cells import is_figure, is_other_workbook, is_workbook, text_sheet
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from ..common.spreadsheet import Row, write_csv, write_workbook
from ..common.upright import Upright
from ..lofting.loft import loft
from .cutting import catamaran_notes, cut, offset_counts, require_monohull, station_positions, whole_sections
from .table.reading import read_table
from .table.words import HALF_BREADTH, NUMBERED_STATION

_DEFAULT_GRID = (61, 41)
_TITLE_WIDTH = 120


def _recognises(source: Source) -> bool:
    if is_workbook(source) or is_other_workbook(source):
        return True
    if source.head_text and source.path.suffix.lower() in (".csv", ".tsv"):
        return True
    head = source.head_text if source.size <= len(source.head) else source.head_text.rpartition("\n")[0]
    rows = text_sheet(source, head).rows
    # Among the words of a table, a pair of numbers or of labels will do for a row.
    stations = sum(bool(NUMBERED_STATION.match(row.cells[0])) for row in rows)
    is_worded = stations > 2 or HALF_BREADTH.search(head)
    fewest, counts = (2, _has_digit) if is_worded else (3, is_figure)
    full = sum(sum(map(counts, row.cells)) >= max(fewest, 0.4 * sum(map(bool, row.cells))) for row in rows)
    return full >= max(2, len(rows) / 5)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _read(source: Source, options: ReadOptions) -> Model:
    table = read_table(source, options)
    model = loft(source, [table.sections])
    return replace(
        model,
        unit=table.unit,
        stated=table.stated,
        warnings=table.warnings,
        source_points=table.points,
        table=table.reading,
    )


def _heights(hull: Hull, count: int) -> Floats:
    """Waterlines that crowd toward the baseline, and include it and the water surface."""
    keel, z = baseline(hull.vertices[hull.triangles]), hull.vertices[:, 2]
    wetted = max(count * 2 // 3, 3)
    below = np.linspace(z.min(), keel, max(count // 6, 2))[:-1] if z.min() < 1.02 * keel else z[:0]
    above = np.linspace(0, z.max(), count - wetted + 1)[1:] if z.max() > -0.02 * keel else z[:0]
    return np.concatenate([below, keel * (1 - np.linspace(0, 1, wetted) ** 1.5), above])


def _half_breadths(loops: Sequence[Floats], heights: Floats, slack: float) -> Floats:
    """The outermost crossing of each height, or NaN. `slack` lets a flat that lies on one count."""
    starts = np.concatenate([loop[:-1] for loop in loops])
    ends = np.concatenate([loop[1:] for loop in loops])
    low, high = np.minimum(starts[:, 2], ends[:, 2]), np.maximum(starts[:, 2], ends[:, 2])
    is_level = high - low < slack
    fractions = ((heights[:, None] - starts[:, 2]) / np.where(is_level, 1.0, ends[:, 2] - starts[:, 2])).clip(
        0, 1
    )
    y = np.where(
        is_level, np.maximum(starts[:, 1], ends[:, 1]), starts[:, 1] + fractions * (ends[:, 1] - starts[:, 1])
    )
    crossed = (low - slack <= heights[:, None]) & (heights[:, None] <= high + slack)
    widest = np.where(crossed, y, -1.0).max(axis=1)
    return np.where(widest < 0, np.nan, widest)


def _write_grid(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    require_monohull(hull, "a table of half-breadths")
    along, around = offset_counts(options, _DEFAULT_GRID)
    frame, x, z = Upright.of(hull), station_positions(hull, along), _heights(hull, around)
    header = ["x (m) \\ z (m)", *(z + frame.waterline).round(7)]
    rows = [
        [round(frame.aft * place + frame.fore_end, 7), *_half_breadths(loops, z, 2e-5 * hull.lpp).round(7)]
        for place, loops in zip(x, cut(hull, x), strict=True)
        if loops
    ]
    _write_rows(
        path,
        f"Half-breadths of {frame.placement_title(hull).title(hull.name, _TITLE_WIDTH)}",
        [header, *rows],
    )
    return [
        Message(
            "A grid has one half-breadth at each height.",
            "{points} follows the sections more closely.",
            points=Setting("format", "points"),
        )
    ]


def _write_points(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    frame = Upright.of(hull)
    points = frame.place(np.concatenate(whole_sections(hull, options)))
    title = f"Offsets of {frame.placement_title(hull).title(hull.name, _TITLE_WIDTH)}"
    _write_rows(path, title, [["x (m)", "y (m)", "z (m)"], *points.tolist()])
    return catamaran_notes(hull)


def _write_rows(path: Path, title: str, rows: Sequence[Row]) -> None:
    suffix = path.suffix.lower()
    if suffix in (".xls", ".ods"):
        raise InputError(f"{path.name}: {suffix} workbooks are not written. Name it .xlsx or .csv.")
    if suffix == ".xlsx":
        write_workbook(path, [title], rows, sheet_name="Offsets")
    else:
        write_csv(path, [f"# {title}"], rows, separator="\t" if suffix == ".tsv" else ",")


TABLE = Format(
    "table", "offset table", (".csv", ".tsv", ".xlsx"), _recognises, _read, _write_grid, ("panels",)
)
POINTS = Format("points", "offset rows", (), _recognises, _read, _write_points, ("panels",))
