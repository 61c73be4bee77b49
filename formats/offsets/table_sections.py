"""The sections that the offsets of a table stand for, checked for typing errors."""

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Booleans, Floats, Integers
from ..common.cells import Sheet
from ..common.format import ReadOptions
from ..lofting.half_sections import half_section
from ..lofting.outliers import DOUBTFUL, WRONG, grid_outliers, half_beam, spike
from ..lofting.section_curve import interpolate, lengths_along
from .table_layout import Axis, Grid, LongRows
from .table_scales import Scales, find_scales, with_perpendiculars

_MOST_WARNINGS = 5
_SLIP = "Correct it, or empty the cell to have it interpolated."


@dataclass(frozen=True, eq=False)
class TableSections:
    sections: list[Floats]
    scales: Scales
    warnings: list[str]


def grid_sections(sheet: Sheet, grid: Grid, options: ReadOptions, breadth_heading: str = "") -> TableSections:
    stations = with_perpendiculars(grid.stations)
    rows = _order(sheet, stations, grid.breadths, "station")
    columns = _order(sheet, grid.waterlines, grid.breadths.T, "waterline")
    x, z, breadths = (
        stations.values[rows],
        grid.waterlines.values[columns],
        grid.breadths[np.ix_(rows, columns)],
    )
    if np.nansum(np.sign(breadths)) < 0:
        breadths = -breadths
    if not np.nan_to_num(breadths).max() > 0:
        raise sheet.source.error("its table holds no half-breadths", "Fill it in.")
    warnings = _check_outliers(sheet, grid, rows, columns, grid_outliers(x, z, breadths))
    holes = _holes(breadths)
    if holes.any():
        i, j = np.argwhere(holes)[0]
        place = f"station {stations.labels[rows[i]]}, waterline {grid.waterlines.labels[columns[j]]}"
        warnings.append(
            f"Offsets missing inside the hull were interpolated: {holes.sum()}, the first at {place}."
        )
        breadths = _with_holes_filled(x, breadths, holes)
    if grid.left_out:
        warnings.append(f"Not used, for want of a height or a position: {', '.join(grid.left_out[:10])}.")

    breadth_axis = Axis([*grid.waterlines.labels, *stations.labels], breadths, breadth_heading)
    scales = find_scales(sheet.source, stations, breadth_axis, grid.waterlines, grid.title, options)
    sections = [_section(x[i], z, breadths.clip(min=0), i) for i in range(len(x))]
    return TableSections([section * scales.factors for section in sections], scales, warnings)


def _check_outliers(sheet: Sheet, grid: Grid, rows: Integers, columns: Integers, excess: Floats) -> list[str]:
    """Refuse the worst offset, or warn of the worst few. `excess` is in the order of `rows` and `columns`."""
    warnings = []
    for index in np.argsort(-excess, axis=None)[:_MOST_WARNINGS]:
        i, j = np.unravel_index(index, excess.shape)
        if excess[i, j] <= DOUBTFUL:
            break
        row, column = grid.cells[int(rows[i]), int(columns[j])]
        cause = (
            f"{row.cells[column]}, at station {grid.stations.labels[rows[i]]} and waterline "
            f"{grid.waterlines.labels[columns[j]]}, is far off its neighbours"
        )
        if excess[i, j] > WRONG:
            raise sheet.error(row, column, cause, _SLIP)
        warnings.append(f"In {sheet.where(row, column)}, {cause}. Check it.")
    return warnings


def _order(sheet: Sheet, axis: Axis, breadths: Floats, what: str) -> Integers:
    """The rising order of an axis. An entry may stand twice only with the same offsets."""
    if np.isnan(axis.values).any():
        raise sheet.source.error(f"the {what} {axis.labels[np.isnan(axis.values).argmax()]!r} has no number")
    _, first, places = np.unique(axis.values, return_index=True, return_inverse=True)
    for index, place in enumerate(places):
        if not np.array_equal(breadths[index], breadths[first[place]], equal_nan=True):
            raise sheet.source.error(
                f"the {what} {axis.labels[index]!r} stands twice, with different offsets",
                "Correct its label, or keep only the table of half-breadths.",
            )
    if len(first) < 2:
        raise sheet.source.error(f"it has only one {what}", "Give the offsets of the whole hull.")
    return first


def _holes(breadths: Floats) -> Booleans:
    """Empty cells with the hull both ahead and astern of them, and below or above."""
    wide = np.nan_to_num(breadths) > 0
    around = np.pad(wide, 1)
    return np.isnan(breadths) & around[:-2, 1:-1] & around[2:, 1:-1] & (around[1:-1, :-2] | around[1:-1, 2:])


def _with_holes_filled(x: Floats, breadths: Floats, holes: Booleans) -> Floats:
    filled = breadths.copy()
    for j in np.flatnonzero(holes.any(axis=0)):
        known = np.isfinite(breadths[:, j])
        filled[holes[:, j], j] = interpolate(x[known], breadths[known, j, None], x[holes[:, j]])[:, 0]
    return filled


def _section(x: float, z: Floats, breadths: Floats, index: int) -> Floats:
    """Blanks under or within a section are the centreline. Those above it close a bulb, or are over the sheer."""
    y = breadths[index]
    given = np.flatnonzero(np.isfinite(y))
    if not len(given):
        return np.array([[x, 0.0, z[0]], [x, 0.0, z[-1]]])
    top = given[-1]
    narrows = y[top] < 0.9 * np.nanmax(y) or z[top] - z[0] < 0.5 * (z[-1] - z[0])
    span = slice(max(given[0] - (y[given[0]] > 0), 0), top + 1 + (narrows and y[top] > 0))
    section = np.column_stack([np.full(len(z), x), np.nan_to_num(y), z])[span]
    if span.start < given[0]:
        section[0, 2] = _keel_height(section[1:4], section[0, 2])
    return section


def _keel_height(lowest: Floats, blank: float) -> float:
    """Where the `lowest` offsets, carried on down, reach the centreline: no lower than the `blank` waterline."""
    if len(lowest) < 3:
        return blank
    roots = np.roots(np.polyfit(lowest[:, 2] - lowest[0, 2], lowest[:, 1], 2))
    heights = lowest[0, 2] + roots[np.isreal(roots)].real
    return float(heights[heights <= lowest[0, 2]].max(initial=blank))


def long_sections(sheet: Sheet, table: LongRows, options: ReadOptions) -> TableSections:
    x, station = np.unique(table.points[:, 0], return_inverse=True)
    z, waterline = np.unique(table.points[:, 2], return_inverse=True)
    if len(x) > len(station) / 2:
        raise sheet.source.error(
            "its points do not lie on stations", "Give several points at each x, or a mesh."
        )
    stations, waterlines = (
        Axis([f"{value:g}" for value in values], values, table.headings[k]) for k, values in ((0, x), (2, z))
    )
    cells = {
        (i, j): (row, table.breadth_column) for i, j, row in zip(station, waterline, table.rows, strict=True)
    }
    if len(cells) == len(station) and len(x) * len(z) < 2 * len(station):
        breadths = np.full((len(x), len(z)), np.nan)
        breadths[station, waterline] = table.points[:, 1]
        grid = Grid(stations, waterlines, breadths, cells, table.title)
        return grid_sections(sheet, grid, options, table.headings[1])

    given = np.flatnonzero(np.isfinite(table.points[:, 1]))
    if not len(given):
        raise sheet.source.error("its table holds no half-breadths", "Fill it in.")
    given = given[np.argsort(station[given], kind="stable")]
    members = [
        _along_girth(table.points, rows)
        for rows in np.split(given, np.flatnonzero(np.diff(station[given])) + 1)
    ]
    breadth_axis = Axis([], table.points[:, 1], table.headings[1])
    scales = find_scales(sheet.source, stations, breadth_axis, waterlines, table.title, options)
    sections: list[Floats] = [table.points[rows] * scales.factors for rows in members]
    widest = half_beam(np.array([[np.abs(section[:, 1]).max()] for section in sections]))
    for rows, section in zip(members, sections, strict=True):
        if (point := spike(section, widest)) is not None:
            raise sheet.error(
                table.rows[rows[point]], table.breadth_column, "the point is far off its neighbours"
            )
    return TableSections(sections, scales, [])


def _along_girth(points: Floats, rows: Integers) -> Integers:
    """A station's rows as they stand, or by height if that makes a much shorter line."""
    rising = rows[np.lexsort((np.abs(points[rows, 1]), points[rows, 2]))]
    girth = lengths_along(half_section(points[rows]))[-1]
    return rising if lengths_along(points[rising])[-1] < 0.8 * girth else rows
