"""Nemoh's mesh file: numbered points, then panels, each list closed by zeros. Metres, z = 0 on the water."""

from pathlib import Path

import numpy as np

from ...files import write_text
from ...geometry.arrays import Floats
from ...geometry.detection.model import Model, Placement
from ...geometry.hull import Hull
from ..common import limits
from ..common.faces import split_quads
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, format_rows
from ..common.source import Source
from .panelling import PANEL_OPTIONS, panel_note, seakeeping_panels, with_other_hull


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    lines.skip_title()
    point = lines.values(1)
    return lines.values() in ([2, 0], [2, 1]) and len(point) == 4 and point[0] == 1


def _take_list(lines: LineReader, what: str, limit: int) -> Floats:
    count = lines.distance_to(r"0(?![\d.])")
    if count is None:
        raise lines.source.error(f"it is cut short: no line of zeros ends the {what}s", "Copy it again.")
    lines.source.require_within(count, limit, f"{what}s")
    return lines.take_rows(count, 4, f"a {what}")


def _read(source: Source, options: ReadOptions) -> Model:
    lines = LineReader(source)
    lines.skip_title()
    _, is_mirrored = lines.take_values(2, "2 and the symmetry flag")
    points = _take_list(lines, "point", limits.POINTS)
    lines.require_numbered(points[:, 0], "point")
    lines.position += 1
    quads = lines.indices(_take_list(lines, "panel", limits.FACES // 2), len(points))
    stated = Placement(waterline=0.0, up="+z")
    mesh = points[:, 1:], split_quads(quads)
    return Model(
        *(with_other_hull(*mesh) if is_mirrored else mesh),
        unit=1.0,
        stated=stated,
        source_points=points[:, 1:],
    )


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    points, quads, _ = seakeeping_panels(hull, options)
    write_text(
        path,
        "2 1\n"
        + format_rows(np.c_[1 : len(points) + 1, points], "%7d %14.7f %14.7f %14.7f")
        + "0 0.0 0.0 0.0\n"
        + format_rows(quads + 1, "%7d %7d %7d %7d")
        + "0 0 0 0\n",
    )
    return [
        panel_note(len(quads), hull),
        f"Nemoh.cal needs the counts: {len(points)} points and {len(quads)} panels.",
    ]


NEMOH = Format("nemoh", "Nemoh", (".nemoh", ".dat", ".mar"), _recognises, _read, _write, PANEL_OPTIONS)
