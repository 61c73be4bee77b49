"""The sections through the points of a table that has one point in each row."""

from dataclasses import replace

import numpy as np

from ....geometry.arrays import Floats, Integers
from ...lofting.half_sections import half_section
from ...lofting.outliers import half_beam, spike
from ...lofting.section_curve import lengths_along
from ...lofting.twin_sections import lie_off_centre
from . import words
from .axes import Axis, Context, in_one_unit
from .grids import Entry
from .labels import Label, read_label
from .lengths import Length
from .levels import spaced_waterlines
from .lines import Line
from .offsets import gather, half_shares
from .point_rows import Point, PointRows
from .scales import find_scales
from .sections import Sections, sections_of


def point_sections(table: PointRows, entries: list[Entry], stations: Axis, context: Context) -> Sections:
    """`stations` places the `entries`, which are the stations of the points."""
    index = {entry: k for k, entry in enumerate(entries)}
    points = [point for point in table.points if np.isfinite(stations.values[index[point.station]])]
    owners = np.array([index[point.station] for point in points], dtype=int)
    x, station = np.unique(stations.values[owners], return_inverse=True)
    if len(x) > len(station) / 2:
        raise context.source.error(
            "its points do not lie on stations", "Give several points at each x, or a mesh."
        )
    y_heading, z_heading = table.headings
    labels = [_height(point, z_heading, context) for point in points]
    y_unit = words.unit_in(y_heading) or context.notes.unit("breadth") or context.notes.unit("all")
    context.ledger.use((point.z for point in points), "heights")
    context.ledger.use((point.y for point in points), "half-breadths")

    levels = set(labels)
    is_lattice = len(set(zip(station, labels, strict=True))) == len(points) and len(x) * len(
        levels
    ) < 2 * len(points)
    if is_lattice and not any(point.is_knuckle for point in points):
        lines: dict[Label, Line] = {}
        for point, label, owner in zip(points, labels, owners, strict=True):
            if label not in lines:
                entry = Entry([(z_heading, point.z)])
                lines[label] = Line(
                    "waterline", entry, [], label, words=f"{y_heading} {z_heading}", unit=y_unit
                )
            lines[label].entry.cells.append(point.y)
            lines[label].stations.append(int(owner))
        offsets = gather(stations, [entry.text for entry in entries], list(lines.values()), {}, context)
        # Such tables leave out the rows where there is no hull.
        return sections_of(replace(offsets, absent=np.zeros_like(offsets.absent)), context)

    lengths = [point.y.offset() for point in points]
    y, unit = in_one_unit([each and Length(each.value, each.unit or y_unit) for each in lengths])
    given = np.flatnonzero(np.isfinite(y))
    if not np.nan_to_num(y).any():
        raise context.source.error("its table holds no half-breadths", "Fill it in.")
    y *= half_shares([y_heading], np.nanmax(np.abs(y)), unit, context)[0]
    breadths = Axis(y, y_heading, unit, is_measured=True, is_firm=any(each and each.unit for each in lengths))
    numbers = np.array([np.nan if label.length else label.number for label in labels], dtype=float)
    heights = spaced_waterlines(numbers, [label.length for label in labels], z_heading, context)
    is_downward = words.BELOW.search(z_heading) and not words.ABOVE.search(z_heading)
    scales = find_scales(stations, breadths, heights, context)
    places = np.column_stack([x[station], y, heights.values * (-1 if is_downward else 1)]) * scales.factors

    given = given[np.argsort(station[given], kind="stable")]
    as_given = np.split(given, np.flatnonzero(np.diff(station[given])) + 1)
    members = [_along_girth(places, rows) for rows in as_given]
    if lie_off_centre([places[rows] for rows in members]):
        members = [*as_given]  # The thin ends of a catamaran's hull would be shorter by height.
    widest = half_beam(np.array([[np.abs(places[rows, 1]).max()] for rows in members]))
    for rows in members:
        if (k := spike(places[rows], widest)) is not None:
            raise points[rows[k]].y.error("the point is far off its neighbours")
    sections = [places[np.repeat(rows, [1 + points[k].is_knuckle for k in rows])] for rows in members]
    return Sections(sections, places[given], scales)


def _height(point: Point, heading: str, context: Context) -> Label:
    """A column that is headed only `WL` may number the waterlines."""
    are_waterlines = (
        words.WATERLINE.search(heading) and not words.quantity_in(heading) and not words.unit_in(heading)
    )
    if are_waterlines and (label := read_label(point.z, context.notation)).value is not None:
        return label
    length = point.z.offset()
    if length is None:
        raise point.z.error("z is missing")
    return Label(length=Length(length.value, length.unit or words.unit_in(heading)))


def _along_girth(points: Floats, rows: Integers) -> Integers:
    """A station's rows as they stand, or by height if that makes a much shorter line."""
    rising = rows[np.lexsort((np.abs(points[rows, 1]), points[rows, 2]))]
    girth = lengths_along(half_section(points[rows]))[-1]
    return rising if lengths_along(points[rising])[-1] < 0.8 * girth else rows
