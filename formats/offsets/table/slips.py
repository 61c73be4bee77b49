"""Finds typing errors in a table, and heights that do not fit its half-breadths."""

import numpy as np

from ....geometry.arrays import Floats
from ...lofting.outliers import DOUBTFUL, WRONG, grid_outliers
from .axes import Context
from .cells import Cell
from .labels import is_ordered
from .offsets import Offsets
from .orientation import narrowing

_MOST_WARNINGS = 5
_FARTHEST = 3.0  # half beams or depths: how far a keel or a sheer can lie beyond the waterlines
_SLIP = "Correct it, or empty the cell to have it interpolated."
_MISFIT = "Correct it, or state the unit and the datum of the heights and of the waterlines."


def _report(cell: Cell, cause: str, excess: float, remedy: str, context: Context) -> None:
    if excess > WRONG:
        raise cell.error(cause, remedy)
    if (
        excess > DOUBTFUL
        and sum("Check it." in warning for warning in context.ledger.warnings) < _MOST_WARNINGS
    ):
        context.ledger.warn(f"In {cell.where}, {cause}. Check it.")


def check_waterlines(offsets: Offsets, context: Context) -> None:
    """Refuse the worst offset, or warn of the worst few."""
    given = np.flatnonzero(~offsets.absent.all(axis=1))
    if not np.nan_to_num(offsets.breadths).max() > 0:
        return
    if narrowing(offsets.breadths.T) < 0.02 and narrowing(offsets.breadths) > 0.5 and len(offsets.z) > 3:
        raise context.source.error(
            "as read, the hull narrows toward its keel and its deck, but not toward its ends",
            "Label the stations and the waterlines, as in 'St 3' and 'WL 1.5 m'.",
        )
    excess = grid_outliers(offsets.x[given], offsets.z, offsets.breadths[given])
    excess[offsets.absent[given]] = 0.0
    for index in np.argsort(-excess, axis=None)[:_MOST_WARNINGS]:
        k, j = map(int, np.unravel_index(index, excess.shape))
        if excess[k, j] > DOUBTFUL:
            cell = offsets.cells[given[k], j]
            place = f"station {offsets.station_names[given[k]]} and waterline {offsets.waterline_names[j]}"
            _report(cell, f"{cell.text}, at {place}, is far off its neighbours", excess[k, j], _SLIP, context)


def check_interleaved(offsets: Offsets) -> None:
    """Heights or areas that were taken for more waterlines make nearly every section zigzag."""
    typed = {j: cell for (_, j), cell in reversed(offsets.cells.items())}
    if is_ordered(
        [order for _, order in sorted((j, cell.line * 1e4 + cell.column) for j, cell in typed.items())]
    ):
        return
    y = np.nan_to_num(offsets.breadths[np.nan_to_num(offsets.breadths).any(axis=1)])
    dips = (
        np.minimum(np.maximum.accumulate(y, axis=1), np.maximum.accumulate(y[:, ::-1], axis=1)[:, ::-1]) - y
    )
    if len(y) and np.mean(dips.max(axis=1) > WRONG * y.max(axis=1)) > 0.6:
        last = max(typed, key=lambda j: (typed[j].line, typed[j].column))
        raise typed[last].error(
            f"the offsets of {offsets.waterline_names[last]!r} and those near it are no waterlines of the same hull",
            "Head them 'Heights' and label them as in 'Butt 0.5 m', or remove them.",
        )


def _size(offsets: Offsets) -> float:
    """The half beam or the depth, whichever is greater. No single value decides it."""
    heights = [
        np.median(curve.z[np.isfinite(curve.z)]) for curve in offsets.curves if np.isfinite(curve.z).any()
    ]
    widths = np.nan_to_num(np.column_stack([offsets.breadths, *(curve.y for curve in offsets.curves)])).max(
        axis=1
    )
    depth = np.ptp(offsets.z) if len(offsets.z) > 1 else np.ptp(heights)
    return float(max(np.quantile(widths, 0.75, method="lower"), depth))


def check_curves(offsets: Offsets, context: Context) -> None:
    """A value of a fair curve lies between its neighbours, or between where the curve points to from each side."""
    size = _size(offsets) if offsets.curves else 0.0
    for curve in offsets.curves:
        for values, cells in ((curve.z, curve.cells), (curve.y, curve.breadth_cells)):
            given = np.flatnonzero(np.isfinite(values))
            if len(given) < 5 or not cells:
                continue
            excess = _kinks(offsets.x[given], values[given], size) / size
            cell, name = cells[given[excess.argmax()]], offsets.station_names[given[excess.argmax()]]
            # A keel may well have a step or a fin.
            worst = min(excess.max(), WRONG) if curve.kind == "keel" and excess.max() < 1 else excess.max()
            _report(
                cell,
                f"{cell.text}, at station {name} of {curve.name}, is far off its neighbours",
                worst,
                _SLIP,
                context,
            )


def _kinks(x: Floats, values: Floats, size: float) -> Floats:
    slopes = np.diff(values) / np.diff(x)
    before, after = np.append(np.nan, values[:-1]), np.append(values[1:], np.nan)
    onward = np.append([np.nan] * 2, values[1:-1] + slopes[:-1] * np.diff(x)[1:])
    back = np.append(values[1:-1] - slopes[1:] * np.diff(x)[:-1], [np.nan] * 2)
    bounds = np.array([before, after, onward, back])
    excess = np.abs(values - values.clip(np.nanmin(bounds, axis=0), np.nanmax(bounds, axis=0)))
    # A curve may turn sharply into the stem or the stern.
    excess[[0, -1]] = np.maximum(excess[[0, -1]] - 3 * np.ptp(values[1:-1]) - size, 0.0)
    return excess


def check_fit(offsets: Offsets, i: int, keel: float, sheer: float, context: Context) -> None:
    """The points of the curves at station `i` must lie on the section that its waterlines give."""
    given = ~offsets.absent[i]
    z, y, size, name = offsets.z[given], offsets.breadths[i, given], _size(offsets), offsets.station_names[i]
    wide = z[np.nan_to_num(y) > 0]
    for curve in (curve for curve in offsets.curves if np.isfinite(curve.z[i])):
        height, cell = curve.z[i], curve.cells[i]
        outside = max(keel - height, height - sheer)
        if len(wide) and not wide[0] - _FARTHEST * size < height < wide[-1] + _FARTHEST * size:
            outside = np.inf
        elif len(wide) and height == keel:
            outside = max(outside, keel - wide[0])
        elif len(wide) and height == sheer and wide[-1] - height < 0.5 * size:
            # A yard's waterlines may go on above the deck.
            outside = max(outside, min(wide[-1] - height, WRONG * size))
        elif len(wide) and height == sheer:
            outside = np.inf
        elif len(wide) and curve.kind in ("buttock", "point") and z[0] <= height <= wide[-1]:
            outside = max(outside, _off_section(curve.y[i], height, np.nan_to_num(y), z))
        cause = (
            f"{cell.text}, the height of {curve.name} at station {name}, does not fit the other offsets there"
        )
        _report(cell, cause, outside / size, _MISFIT, context)


def _off_section(breadth: float, height: float, y: Floats, z: Floats) -> float:
    """The distance of a point from the nearest box between two offsets, in which a fair section stays."""
    y, z = np.append(0.0, y), np.append(z[0], z)
    across = np.maximum(np.minimum(y[:-1], y[1:]) - breadth, breadth - np.maximum(y[:-1], y[1:]))
    up = np.maximum(z[:-1] - height, height - z[1:])
    return float(np.hypot(across.clip(min=0), up.clip(min=0)).min())
