"""Measured longitudinal wave cuts in a CSV file or a workbook."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats
from ...messages import Message
from ..common.cells import Row, Sheet, read_sheets
from ..common.source import Source
from ..offsets.table.words import OF_LENGTH, is_unit, unit_in

_FEWEST_POINTS = 16
_STEEPEST = 0.25  # of the length of the cut: no wave is nearly as high
_FACTOR = re.compile(r"(?:(?<![a-z])x|[*\u00d7]) ?(?:(?:1e\+?|10\^)(\d)|1(0+))", re.I)
_HEADINGS = {
    "x": re.compile(r"\W*x(?![a-z])", re.I),
    "y": re.compile(r"\W*y(?![a-z])", re.I),
    "elevation": re.compile(r"\W*(zeta|eta|elev\w*|wave|height|[zh\u03b6\u03b7])(?![a-z])", re.I),
}


class MeasuredCut(NamedTuple):
    """Metres: the distance from the centreplane, then x, rising aft, and the elevation there."""

    y: float
    x: Floats
    elevation: Floats


def read_wave_cuts(path: Path | str, lpp: float | None = None, y: float | None = None) -> list[MeasuredCut]:
    """One cut for each y in the file, the innermost first.

    The columns are x and the elevation, and y unless it is given. A heading, or a row under it, may name a unit,
    a division by the length (`x/L`, which needs `lpp`) and a factor (`x1e3`). Without headings the columns are x and
    the elevation in metres. Given both `y` and a column of it, that cut is chosen.
    """
    source = Source(Path(path))
    sheet = max(read_sheets(source), key=lambda sheet: sum(row.number_count for row in sheet.rows))
    sheet = _with_units_joined(sheet)
    if not any(row.number_count for row in sheet.rows):
        raise source.error("it holds no numbers", "Give rows of x and the elevation.")
    header, columns, rows = _layout(sheet)
    values = {name: _column(sheet, header, rows, name, column, lpp) for name, column in columns.items()}
    if "y" not in values and y is None:
        raise source.error(
            "it does not say how far from the centreplane the cut lies", "Give that, or a column y."
        )
    distances = np.abs(values.get("y", np.full(len(rows), y)))
    found = np.unique(distances)
    chosen = found if y is None else found[np.isclose(found, abs(y), rtol=0.01)]
    if not len(chosen):
        listed = ", ".join(f"{distance:.4g}" for distance in found[:10])
        raise source.error(f"it has no cut at y = {y:g} m", f"Give one of: {listed}.")
    return [
        _cut(source, float(distance), *(values[name][distances == distance] for name in ("x", "elevation")))
        for distance in chosen
    ]


def _with_units_joined(sheet: Sheet) -> Sheet:
    """Where blanks part the cells, `x [m]` is one heading, and a `#` before the headings is none."""
    rows = []
    for row in sheet.rows:
        cells: list[str] = []
        for cell in row.cells if sheet.typed and not row.number_count else ():
            if cells and is_unit(cell) and not is_unit(cells[-1]):
                cells[-1] += f" {cell}"
            elif cell != "#":
                cells.append(cell)
        rows.append(replace(row, cells=cells + [""] * (len(row.cells) - len(cells))) if cells else row)
    return replace(sheet, rows=rows)


def _layout(sheet: Sheet) -> tuple[list[Row], dict[str, int], list[Row]]:
    """The rows of headings and units, the column of each quantity, and the rows of numbers."""
    for index, row in enumerate(sheet.rows):
        columns = {
            name: found[0]
            for name, pattern in _HEADINGS.items()
            if (found := [k for k, cell in enumerate(row.cells) if pattern.match(cell)])
        }
        if {"x", "elevation"} <= set(columns):
            below = sheet.rows[index + 1 :]
            rows = [each for each in below if any(each.values[k] is not None for k in columns.values())]
            between = below[: below.index(rows[0])] if rows else []
            units = [each for each in between if not re.fullmatch(r"[-=_ ]*", "".join(each.cells))]
            return [row, *units], columns, rows
    rows = [row for row in sheet.rows if row.number_count > 1]
    used = sorted({k for row in rows for k, value in enumerate(row.values) if value is not None})
    texts = [row for row in sheet.rows if sum(map(bool, row.cells)) > 1 and not row.number_count]
    if len(used) != 2 or not all(is_unit(row.cells[k]) for row in texts for k in used):
        raise sheet.source.error("it has no columns x and elevation", "Head them 'x', 'y' and 'elevation'.")
    return (
        texts,
        dict(zip(("x", "elevation"), used, strict=True)),
        [row for row in sheet.rows if row.values[used[0]] is not None],
    )


def _column(
    sheet: Sheet, header: list[Row], rows: list[Row], name: str, column: int, lpp: float | None
) -> Floats:
    for row in rows:
        if row.values[column] is None:
            raise sheet.error(row, column, f"{row.cells[column][:40]!r} is not a number")
    values = np.array([row.values[column] for row in rows], dtype=float)
    heading = " ".join(row.cells[column] for row in header)
    units = {unit for row in header if (unit := unit_in(row.cells[column]))}
    if OF_LENGTH.search(heading):
        if lpp is None:
            raise sheet.error(
                header[0], column, f"{heading!r} is divided by the length", Message("Give {option.lpp}.")
            )
        scale = lpp
    else:
        for row in header[1:]:
            text = _FACTOR.sub("", row.cells[column])
            is_remark = row.cells[0].startswith("#") or (sum(map(bool, row.cells)) == 1 and len(text) > 8)
            if len(units) > 1 or (text and not unit_in(text) and not is_remark):
                raise sheet.error(
                    row,
                    column,
                    f"{row.cells[column][:40]!r} does not settle the unit",
                    "Write one of m, cm, mm, ft, in.",
                )
        scale = units.pop() if units else _unit_in_title(sheet, header[0] if header else rows[0], name)
    if factor := _FACTOR.search(heading):
        scale /= 10 ** int(factor[1] or len(factor[2]))
    return values * scale


def _unit_in_title(sheet: Sheet, first: Row, name: str) -> float:
    """From a note above the `first` row, such as `Elevation in mm` or `All in mm`. Otherwise metres."""
    for row in sheet.rows[: sheet.rows.index(first)]:
        for clause in re.split(r"[,;]| and (?=\w+ in )", " ".join(row.cells)):
            found = re.fullmatch(r"(\D*)\bin (\w+)\W*", clause)
            if found is None:
                continue
            named = {each for each, pattern in _HEADINGS.items() if any(map(pattern.match, found[1].split()))}
            if (name in named or re.search(r"(?i)\b(all|dimensions)\b", found[1])) and (
                unit := unit_in(found[2])
            ):
                return unit
    return 1.0


def _cut(source: Source, y: float, x: Floats, elevation: Floats) -> MeasuredCut:
    """Readings at one x are averaged."""
    places, index, counts = np.unique(x, return_inverse=True, return_counts=True)
    if len(places) < _FEWEST_POINTS:
        raise source.error(
            f"the cut at y = {y:.4g} m has only {len(places)} points",
            f"Give at least {_FEWEST_POINTS} on each.",
        )
    if np.abs(elevation).max() > _STEEPEST * np.ptp(places):
        raise source.error(
            f"as read, its waves are {np.abs(elevation).max():.4g} m high on a cut {np.ptp(places):.4g} m long",
            "Name the units in the headings, as in 'x (m)' and 'elevation (mm)'.",
        )
    return MeasuredCut(y, places, np.bincount(index, elevation) / counts)
