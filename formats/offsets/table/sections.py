"""The sections that the offsets of a table stand for."""

from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Booleans, Floats
from ...common.placement_title import stated_in
from ...lofting.section_curve import interpolate
from .axes import Context
from .offsets import Offsets
from .scales import Scales
from .slips import check_curves, check_fit, check_interleaved, check_waterlines


@dataclass(frozen=True, eq=False)
class Sections:
    """One (n, 3) section for each station, and the (n, 3) `points` that the table itself gives."""

    sections: list[Floats]
    points: Floats
    scales: Scales


def sections_of(offsets: Offsets, context: Context) -> Sections:
    offsets = _without_empty_lines(_right_way_up(offsets, context), context)
    offsets = _without_partial_buttocks(offsets, context)
    x, z, breadths = offsets.x, offsets.z, offsets.breadths
    if len(z) > 1:
        breadths = _with_absent_filled(z, breadths, offsets.absent)
        check_interleaved(replace(offsets, breadths=breadths))
        check_waterlines(replace(offsets, breadths=breadths), context)
        breadths = _with_holes_filled(offsets, breadths, context).clip(min=0)
    check_curves(offsets, context)
    has_keel = any(curve.kind in ("keel", "rabbet") for curve in offsets.curves)
    reaches_base = has_keel or not _lacks_bottom(z, breadths, context)
    sections = []
    for i, place in enumerate(x):
        given = ~offsets.absent[i] | np.isnan(breadths[i]) & ~_is_between(~offsets.absent[i])
        section = _with_curves(offsets, i, z[given], breadths[i, given], reaches_base, context)
        if section is not None:
            sections.append(np.column_stack([np.full(len(section), place), section]))
    return Sections(sections, _given_points(offsets), offsets.scales)


def _given_points(offsets: Offsets) -> Floats:
    x, z = np.meshgrid(offsets.x, offsets.z, indexing="ij")
    parts = [np.stack([x, offsets.breadths, z], axis=-1).reshape(-1, 3)]
    for curve in offsets.curves:
        y = np.nan_to_num(curve.y) if curve.kind == "keel" else curve.y
        parts.append(np.column_stack([offsets.x, y, curve.z]))
    points = np.concatenate(parts)
    return points[np.isfinite(points).all(axis=1)]


def _without_partial_buttocks(offsets: Offsets, context: Context) -> Offsets:
    """Buttocks that shape the bottom of some sections, and not of their neighbours, would put a wave in it."""
    buttocks = [curve for curve in offsets.curves if curve.kind == "buttock"]
    widest = np.nan_to_num(offsets.breadths).max(axis=1, initial=0.0)
    listed = [i in curve.cells for curve in buttocks for i in np.flatnonzero(widest > curve.y)]
    if not listed or np.mean(listed) >= 0.75:
        return offsets
    cells = [cell for curve in buttocks for cell in curve.cells.values()]
    context.ledger.take_back(cells, "buttocks that lack many of the stations they cross")
    return replace(offsets, curves=[curve for curve in offsets.curves if curve.kind != "buttock"])


def _is_between(given: Booleans) -> Booleans:
    return np.maximum.accumulate(given) & np.maximum.accumulate(given[::-1])[::-1]


def _right_way_up(offsets: Offsets, context: Context) -> Offsets:
    """A boat that is built upside down has its heights from a base over its sheer. Some number waterlines so too."""
    keel, sheer = (
        [c.z for c in offsets.curves if c.kind in kinds] for kinds in (("keel", "rabbet"), ("sheer",))
    )
    widths = np.nan_to_num(offsets.breadths).sum(axis=0)
    if keel and sheer and np.nansum(np.sign(keel[0] - sheer[0])) > 0:
        cause = "The keel's heights are greater than the sheer's"
    elif (
        len(widths) > 2
        and widths.argmax() == 0
        and widths[-1] < 0.6 * widths[0]
        and (np.diff(widths) <= 0).all()
    ):
        if offsets.curves or context.options.placement.up or offsets.scales.axes[2].meaning == "lengths":
            return offsets
        cause = "The hull narrows from the first waterline to the last"
    else:
        return offsets
    context.ledger.warn(f"{cause}, so all heights are taken as measured downward.")
    last = len(offsets.z) - 1
    return replace(
        offsets,
        z=-offsets.z[::-1],
        breadths=offsets.breadths[:, ::-1],
        absent=offsets.absent[:, ::-1],
        cells={(i, last - j): cell for (i, j), cell in offsets.cells.items()},
        waterline_names=offsets.waterline_names[::-1],
        curves=[replace(curve, z=-curve.z) for curve in offsets.curves],
    )


def _without_empty_lines(offsets: Offsets, context: Context) -> Offsets:
    """A station or a waterline with no offset at all, between others that have some, was not filled in."""
    given = np.isfinite(offsets.breadths)
    stations = np.any([given.any(axis=1), *(np.isfinite(curve.z) for curve in offsets.curves)], axis=0)
    gaps = [~each & _is_between(each) for each in (np.asarray(stations), np.asarray(given.any(axis=0)))]
    absent = offsets.absent | gaps[0][:, None] | gaps[1]
    names = [
        name
        for names, gap in zip((offsets.station_names, offsets.waterline_names), gaps, strict=True)
        for name, is_gap in zip(names, gap, strict=True)
        if is_gap
    ]
    if names:
        context.ledger.warn(
            f"These have no offsets, and the hull is faired across them: {', '.join(names[:10])}."
        )
    return replace(offsets, absent=absent)


def _with_absent_filled(z: Floats, breadths: Floats, absent: Booleans) -> Floats:
    """Blocks may have different waterlines. What one lacks is filled in for the checks, and is no offset."""
    filled = breadths.copy()
    for i in np.flatnonzero(absent.any(axis=1) & np.isfinite(breadths).any(axis=1)):
        inside = absent[i] & _is_between(~absent[i])
        filled[i, inside] = np.interp(z[inside], z[~absent[i]], breadths[i, ~absent[i]])
    return filled


def _with_holes_filled(offsets: Offsets, breadths: Floats, context: Context) -> Floats:
    """A hole is an empty cell with the hull both ahead and astern of it, and below or above."""
    around = np.pad(np.nan_to_num(breadths) > 0, 1)
    holes = np.isnan(breadths) & around[:-2, 1:-1] & around[2:, 1:-1] & (around[1:-1, :-2] | around[1:-1, 2:])
    for curve in offsets.curves:
        if curve.kind in ("keel", "rabbet", "sheer"):
            holes &= ~((offsets.z - curve.z[:, None]) * (1 if curve.kind == "sheer" else -1) >= 0)
    holes &= ~offsets.absent
    if not holes.any():
        return breadths
    i, j = np.argwhere(holes)[0]
    context.ledger.warn(
        f"Offsets missing inside the hull were interpolated: {holes.sum()}, the first at station "
        f"{offsets.station_names[i]}, waterline {offsets.waterline_names[j]}."
    )
    filled, x = breadths.copy(), offsets.x
    for j in np.flatnonzero(holes.any(axis=0)):
        known = np.isfinite(breadths[:, j])
        filled[holes[:, j], j] = interpolate(x[known], breadths[known, j, None], x[holes[:, j]])[:, 0]
    return filled


def _lacks_bottom(z: Floats, breadths: Floats, context: Context) -> bool:
    """Whether the table starts one waterline above its baseline, with the hull already wide there."""
    if len(z) < 2 or z[0] <= 0 or stated_in(context.notes.text):
        return False
    if not np.nan_to_num(breadths[:, 0]).max() > 0.15 * np.nanmax(breadths):
        return False
    widens = np.nansum(breadths[:, 0]) <= np.nansum(breadths[:, 1])
    lacks = bool(widens and z[0] <= 2.05 * (z[1] - z[0]) and z[0] < 0.5 * z[-1])
    taken = "the sections are carried on down to the baseline" if lacks else "it is taken as a flat bottom"
    context.ledger.warn(
        f"The lowest waterline is above the baseline, and {taken}. To settle the bottom, add the half-breadths at the "
        "baseline, or a line 'Keel height'."
    )
    return lacks


def _from_waterlines(z: Floats, y: Floats, reaches_base: bool) -> Floats:
    """Blanks under or within a section are the centreline. Those above it close a bulb, or are over the sheer."""
    given = np.flatnonzero(np.isfinite(y))
    if not len(given):
        return np.array([[0.0, z[0]], [0.0, z[-1]]])
    top = given[-1]
    narrows = y[top] < 0.9 * np.nanmax(y) or z[top] - z[0] < 0.5 * (z[-1] - z[0])
    span = slice(max(given[0] - (y[given[0]] > 0), 0), top + 1 + (narrows and y[top] > 0))
    section = np.column_stack([np.nan_to_num(y), z])[span]
    if span.start < given[0]:
        section[0, 1] = _keel_height(section[1:4], section[0, 1])
    elif not reaches_base and section[0, 1] == z[0] and (section[0, 0] > 0 or not np.nanmax(y)):
        section = np.vstack([_at_base(section[:3]), section])
    return section


def _keel_height(lowest: Floats, blank: float) -> float:
    """Where the `lowest` offsets, carried on down, reach the centreline: no lower than the `blank` waterline."""
    if len(lowest) < 3:
        return blank
    roots = np.roots(np.polyfit(lowest[:, 1] - lowest[0, 1], lowest[:, 0], 2))
    heights = lowest[0, 1] + roots[np.isreal(roots)].real
    return float(heights[heights <= lowest[0, 1]].max(initial=blank))


def _at_base(lowest: Floats) -> Floats:
    """The `lowest` offsets carried on down: to the centreline, or else to a flat at the baseline."""
    if len(lowest) < 2 or not lowest[0, 0]:
        return np.zeros(2)
    keel = _keel_height(lowest, 0.0)
    flat = np.polyval(np.polyfit(lowest[:, 1], lowest[:, 0], len(lowest) - 1), 0.0)
    return np.array([0.0 if keel else np.clip(flat, 0.0, lowest[0, 0]), keel])


def _with_curves(
    offsets: Offsets, i: int, z: Floats, y: Floats, reaches_base: bool, context: Context
) -> Floats | None:
    """The (n, 2) half-breadths and heights of one station, or None if the table does not give it."""
    curves = [curve for curve in offsets.curves if np.isfinite(curve.z[i])]
    if not curves:
        is_blank_end = i in (0, len(offsets.x) - 1) or not offsets.absent[i].all()
        return _from_waterlines(z, y, reaches_base) if len(z) > 1 and is_blank_end else None
    if not np.isfinite(y).any() and all(curve.kind == "buttock" for curve in curves):
        for curve in curves:
            context.ledger.take_back([curve.cells[i]], "heights at a station without half-breadths")
        return None
    keel = _keel(offsets, i)
    sheers = [curve for curve in curves if curve.kind == "sheer"]
    low = min((height for _, height in keel), default=-np.inf)
    high = max((curve.z[i] for curve in sheers), default=np.inf)
    check_fit(offsets, i, low, high, context)

    level = _from_waterlines(z, y, reaches_base) if np.isfinite(y).any() else np.zeros((0, 2))
    points = [
        (curve.y[i], curve.z[i])
        for curve in curves
        if curve.kind not in ("keel", "rabbet")
        and np.isfinite(curve.y[i])
        and not (curve.kind == "buttock" and _is_inboard(curve.y[i], curve.z[i], level))
    ]
    wide = level[level[:, 0] > 0, 1]
    lowest = min([*wide, *(height for _, height in points)], default=np.inf)
    highest = max([*wide, *(height for _, height in points)], default=-np.inf)
    # A point on the centreline was a guess at the keel or the top, which the curves now give.
    has_top = highest > wide.max(initial=-np.inf) or bool(sheers and len(wide))
    is_guess = (level[:, 0] == 0) & (
        (level[:, 1] <= lowest) & bool(keel) | (level[:, 1] >= highest) & has_top
    )
    slack = 0.01 * np.ptp(z) if len(z) else 0.0
    level = level[~is_guess & (level[:, 1] >= low - slack) & (level[:, 1] <= high + slack)]
    level[:, 1] = level[:, 1].clip(low, high)
    if not keel and len(level) and level[0, 0] == 0 and level[0, 1] > lowest:
        level[0, 1] = max(z[z <= lowest], default=lowest)
    if not keel and not points and not len(level):
        return None
    named = np.array([*keel, *points]).reshape(-1, 2)
    # The edge of a keel or of a planked bottom is a corner. That of a ship's flat bottom runs fair into the bilge.
    has_edges = len(keel) > 1 or not len(wide)
    corners = [point for point in keel if point[0] > 0 and has_edges]
    corners += [
        (curve.y[i], curve.z[i]) for curve in curves if curve.kind == "chine" and np.isfinite(curve.y[i])
    ]
    section = _in_order(named, level, corners)
    if np.isfinite(high) and section[-1, 1] < high:
        section = np.vstack([section, _carried_up(section, high)])
    return section


def _is_inboard(breadth: float, height: float, level: Floats) -> bool:
    """Whether rounding has put a point of a flat bottom inside the section, where it would make a zigzag."""
    below, above = level[level[:, 1] < height, 0], level[level[:, 1] > height, 0]
    return bool(len(below) and len(above) and breadth < min(below[-1], above[0]))


def _keel(offsets: Offsets, i: int) -> list[tuple[float, float]]:
    """The points of the keel and the rabbet. One that has no half-breadth of its own takes a narrow other's."""
    lower = [curve for curve in offsets.curves if curve.kind in ("keel", "rabbet")]
    narrow = 0.15 * max(
        np.nanmax(offsets.breadths, initial=0.0), *(np.nanmax(c.y, initial=0.0) for c in offsets.curves)
    )
    siding = min((curve.y[i] for curve in lower if curve.y[i] < narrow), default=0.0)
    points = [
        (curve.y[i] if np.isfinite(curve.y[i]) else siding, curve.z[i])
        for curve in lower
        if np.isfinite(curve.z[i])
    ]
    return sorted(set(points), key=lambda point: point[::-1])


def _in_order(named: Floats, level: Floats, corners: list[tuple[float, float]]) -> Floats:
    """All points by height, and outward on a flat. A corner stands twice.

    Of two points that nearly coincide, rounding would make a kink, so the lesser goes.
    """
    near = 0.015 * np.ptp(np.vstack([named, level]), axis=0).max()
    kept = [np.array(corner) for corner in corners * 2]
    ends = named[[named[:, 1].argmin(), named[:, 1].argmax()]] if len(named) else named
    for point in (*ends, *named, *level):
        if all(np.hypot(*(point - other)) > near for other in kept):
            kept.append(point)
    points = np.array(kept)
    return points[np.lexsort((points[:, 0], points[:, 1]))]


def _carried_up(section: Floats, height: float) -> Floats:
    """The point of a sheer that has only its height."""
    (y0, z0), (y1, z1) = section[-2:] if len(section) > 1 else (section[0], section[0])
    slope = (y1 - y0) / (z1 - z0) if z1 > z0 else 0.0
    return np.array([max(y1 + np.clip(slope, -1, 1) * (height - z1), 0.0), height])
