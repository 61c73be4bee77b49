"""WAMIT's low-order geometric data file: four corners for each wetted panel, with z = 0 on the water."""

from pathlib import Path

import numpy as np

from ...files import write_text
from ...geometry.detection.model import Model, Placement
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ..common import limits
from ..common.faces import split_quads, with_mirror_image
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, format_rows
from ..common.placement_title import stated_in
from ..common.source import Source
from .panelling import PANEL_OPTIONS, panel_note, seakeeping_panels, with_other_hull

_STANDARD_GRAVITY = 9.80665
_TITLE_WIDTH = 72


def _skip_to_header(lines: LineReader) -> bool:
    """The title may be missing or look like numbers, so go by the three lines after it."""
    for ahead in range(6):
        scales, symmetry, count = (lines.values(ahead + k) for k in range(3))
        if len(scales) == len(symmetry) == 2 and set(symmetry) <= {0, 1} and len(count) in (1, 2):
            lines.position += ahead
            return True
        if ahead and lines.is_numeric(ahead):
            break
    return False


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    return _skip_to_header(lines) and min(lines.values()) > 0


def _take_header(lines: LineReader) -> tuple[float, bool, bool, int]:
    """GRAV, whether the panels are mirrored in x and in y, and their number."""
    _skip_to_header(lines)
    _, gravity = lines.take_values(2, "ULEN and GRAV")
    mirrored_in_x, mirrored_in_y = lines.take_values(2, "ISX and ISY")
    if any(lines.values()[1:]):
        raise lines.source.error(
            "it is a higher-order GDF file, with patches in place of panels",
            "Have WAMIT write its low-order panels (ILOWGDF), or read the CAD surfaces.",
        )
    return (
        gravity,
        bool(mirrored_in_x),
        bool(mirrored_in_y),
        lines.take_count("panels", limits.FACES // (4 if mirrored_in_x else 2)),
    )


def _read(source: Source, options: ReadOptions) -> Model:
    lines, (gravity, mirrored_in_x, mirrored_in_y, count) = LineReader.after_header(source, _take_header)
    points = lines.take_stream(12 * count, "coordinates").reshape(-1, 3)
    lines.require_end("panels")
    triangles = split_quads(np.arange(len(points)).reshape(-1, 4))
    if mirrored_in_x:
        points, triangles = with_mirror_image(points, triangles, np.array([-1.0, 1.0, 1.0]))
    if mirrored_in_y:
        points, triangles = with_other_hull(points, triangles)
    # GRAV is in the unit of the coordinates, which the file states nowhere else.
    unit = next((size for size in UNITS.values() if abs(gravity * size / _STANDARD_GRAVITY - 1) < 0.03), None)
    stated = stated_in(source.head_text) or Placement(waterline=0.0, up="+z")
    return Model(points, triangles, unit=unit, stated=stated, source_points=np.unique(points, axis=0))


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    points, quads, frame = seakeeping_panels(hull, options)
    write_text(
        path,
        f"{frame.placement_title(hull).title(hull.name, _TITLE_WIDTH)}\n"
        f"1.0 {_STANDARD_GRAVITY}   ULEN GRAV\n0 1   ISX ISY\n{len(quads)}\n"
        + format_rows(points[quads.ravel()], "%14.7f %14.7f %14.7f"),
    )
    return [panel_note(len(quads), hull)]


GDF = Format("gdf", "WAMIT GDF", (".gdf",), _recognises, _read, _write, PANEL_OPTIONS)
