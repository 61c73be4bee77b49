"""Finds typing errors in a table, and heights that do not fit its half-breadths."""

import numpy as np

from ....geometry.arrays import Floats
from ...lofting.outliers import DOUBTFUL, WRONG, grid_outliers
from .axes import Context
from .cells import Cell
from .grids import narrowing
from .offsets import Offsets

_MOST_WARNINGS = 5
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
    excess = grid_outliers(offsets.x[given], offsets.z, offsets.breadths[given]) * ~offsets.absent[given]
    for index in np.argsort(-excess, axis=None)[:_MOST_WARNINGS]:
        k, j = map(int, np.unravel_index(index, excess.shape))
        if excess[k, j] > DOUBTFUL:
            cell = offsets.cells[given[k], j]
            place = f"station {offsets.station_names[given[k]]} and waterline {offsets.waterline_names[j]}"
            _report(cell, f"{cell.text}, at {place}, is far off its neighbours", excess[k, j], _SLIP, context)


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
    for curve in offsets.curves:
        for values, cells in ((curve.z, curve.cells), (curve.y, curve.breadth_cells)):
            given = np.flatnonzero(np.isfinite(values))
            if len(given) < 5 or not cells:
                continue
            excess = _kinks(offsets.x[given], values[given]) / _size(offsets)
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


def _kinks(x: Floats, values: Floats) -> Floats:
    slopes = np.diff(values) / np.diff(x)
    before, after = np.append(np.nan, values[:-1]), np.append(values[1:], np.nan)
    onward = np.append([np.nan] * 2, values[1:-1] + slopes[:-1] * np.diff(x)[1:])
    back = np.append(values[1:-1] - slopes[1:] * np.diff(x)[:-1], [np.nan] * 2)
    bounds = np.array([before, after, onward, back])
    excess = np.abs(values - values.clip(np.nanmin(bounds, axis=0), np.nanmax(bounds, axis=0)))
    # A curve may turn sharply into the stem or the stern.
    excess[[0, -1]] = np.maximum(
        excess[[0, -1]] - 3 * np.ptp(values[1:-1]) - 0.5 * np.abs(values[1:-1]).max(), 0.0
    )
    return excess


def check_fit(offsets: Offsets, i: int, keel: float, sheer: float, context: Context) -> None:
    """The points of the curves at station `i` must lie on the section that its waterlines give."""
    z, y, size = offsets.z, offsets.breadths[i], _size(offsets)
    name, wide = offsets.station_names[i], np.nan_to_num(y) > 0
    if keel > sheer + DOUBTFUL * size:
        cell = next(curve.cells[i] for curve in offsets.curves if curve.z[i] == keel)
        raise cell.error(f"the keel lies above the sheer at station {name}")
    for curve in offsets.curves:
        breadth, height = curve.y[i], curve.z[i]
        if np.isnan(height):
            continue
        outside = max(keel - height, height - sheer)
        if height == keel and wide.any():
            # The hull has breadth only above its keel, and a waterline well above the keel has some.
            bare = z[(z < z[wide].min()) & ~offsets.absent[i]]
            outside = max(keel - z[wide].min(), min(bare.max(initial=keel) - keel, DOUBTFUL * size))
        elif curve.kind == "sheer" and wide.any():
            outside = (
                min(z[wide].max() - sheer, WRONG * size) if z[wide].max() - sheer < 0.5 * size else np.inf
            )
        elif curve.kind == "buttock" and wide.any() and z[0] <= height <= z[np.isfinite(y)].max():
            below, above = z[(z <= height) & ~offsets.absent[i]], z[(z >= height) & ~offsets.absent[i]]
            ends = np.nan_to_num(y[np.isin(z, [*below[-1:], *above[:1]])])
            # Rounding moves a point of a flat bottom far along it, but not far from it.
            nearest = (
                np.abs(z[np.nan_to_num(y) >= breadth] - height).min(initial=np.inf)
                if breadth > ends.max()
                else height - z[np.nan_to_num(y) <= breadth].max(initial=z[0])
            )
            outside = max(outside, min(max(ends.min() - breadth, breadth - ends.max()), abs(nearest)))
        cell = curve.cells[i]
        cause = (
            f"{cell.text}, the height of {curve.name} at station {name}, does not fit the other offsets there"
        )
        _report(cell, cause, outside / size, _MISFIT, context)
