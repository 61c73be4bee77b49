"""The station offsets of Nestoras (2013), appendix B.6: a stem in `x y z`, then stations of `y z` rows."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...files import write_text
from ...geometry.arrays import Floats
from ...geometry.detection.model import Model, Placement
from ...geometry.hull import Hull
from ..common import limits
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, format_rows
from ..common.nondimensional import unit_of_length
from ..common.source import Source
from ..common.upright import Upright
from ..lofting.loft import loft
from .cutting import offset_counts, require_monohull, whole_sections


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    lines.skip_title()
    count = lines.values()
    if len(count) != 1 or count[0] % 1 or not 0 <= count[0] < lines.remaining:
        return False
    stem = int(count[0])
    return (stem == 0 or len(lines.values(1)) == 3) and [len(lines.values(stem + k)) for k in (1, 2)] == [
        1,
        2,
    ]


def _read(source: Source, options: ReadOptions) -> Model:
    source.require_within(source.size, limits.TABLE_BYTES, "bytes")
    lines = LineReader(source)
    lines.skip_title()
    stem = lines.take_rows(
        lines.take_count("stem points", limits.STATION_POINTS), 3, "x, y and z of the stem"
    )
    sections = []
    for _ in range(lines.take_count("stations", limits.STATIONS)):
        x, declared = lines.take_values(2, "a station's x and its number of points", exactly=True)
        points = lines.take_rows(lines.count(declared, "points", limits.STATION_POINTS), 2, "y and z")
        if len(points):
            sections.append(np.insert(points, 0, x, axis=1))
    lines.require_end("stations")
    model = loft(source, [[stem, *sections] if len(stem) else sections])
    stated = Placement(up="+z")
    if len(stem):
        stated = Placement(bow="-x" if stem[:, 0].mean() < model.vertices[:, 0].mean() else "+x", up="+z")
    unit = unit_of_length(float(np.ptp(model.vertices[:, 0])), options.placement)
    return replace(model, unit=unit, stated=stated)


def _stem(hull: Hull, count: int) -> Floats:
    """The foremost point at each height, from the keel up."""
    from ...geometry.sections import waterlines

    z = hull.vertices[hull.vertices[:, 0] < 0.25 * hull.lpp, 2]
    heights = z.min() + np.ptp(z) * (1 - np.cos(np.linspace(0.03, np.pi / 2, count)))
    lines = [np.vstack(pieces) for pieces in waterlines(hull, heights) if pieces]
    return np.array([line[line[:, 0].argmin()] for line in lines]) * [1.0, 0.0, 1.0]


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    require_monohull(hull, "station offsets")
    frame = Upright.of(hull)
    stem = frame.place(_stem(hull, offset_counts(options)[1]))
    sections = [frame.place(section) for section in whole_sections(hull, options)]
    text = f"{len(stem)}\n{format_rows(stem, '%.7f %.7f %.7f')}{len(sections)}\n"
    for section in sections:
        text += f"{section[0, 0]:.7f} {len(section)}\n{format_rows(section[:, 1:], ' %.7f %.7f')}"
    write_text(path, text)
    return [f"The format has no place for the waterline, which is at z = {frame.waterline + 0.0:.6g} m."]


STATIONS = Format(
    "stations", "station offsets (Nestoras)", (".stations",), _recognises, _read, _write, ("panels",)
)
