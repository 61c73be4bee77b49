"""Plot3D surface grids as text: the size of each block, then all its x, all its y and all its z."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...files import write_text
from ...geometry.detection.model import Model, Placement
from ...geometry.hull import Hull
from ..common import limits
from ..common.faces import PORT, join_grids, split_quads
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, are_whole
from ..common.source import Source
from ..common.upright import Upright
from .panelling import PANEL_OPTIONS, panel_note, wetted_patches

_PER_LINE = 4


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    lines.skip_title()
    counted = len(lines.values()) == 1
    size = lines.values(counted)
    if len(size) < 3 or len(size) % 3 or not are_whole(size) or min(size) < 1 or sorted(size[:3])[1] < 2:
        return False
    # Three whole numbers alone could as well start a table.
    return counted or (len(size) == 3 and source.path.suffix.lower() in (*PLOT3D.extensions, ".g", ".grd"))


def _read(source: Source, options: ReadOptions) -> Model:
    lines = LineReader(source)
    lines.skip_title()
    block_count = lines.take_count("blocks", limits.PATCHES) if len(lines.values()) == 1 else 1
    declared = lines.take_stream(3 * block_count, "block sizes").reshape(-1, 3)
    sizes = [[lines.count(value, "points", limits.POINTS) for value in size] for size in declared]
    if not sizes or any(sorted(size)[0] != 1 or sorted(size)[1] < 2 for size in sizes):
        raise source.error(
            "it is a Plot3D file whose blocks are not all surfaces",
            "Export the hull's wall alone, one point thick.",
        )
    counts = [math.prod(size) for size in sizes]
    source.require_within(sum(counts), limits.FACES // 2, "points")
    blocks = np.split(lines.take_stream(3 * sum(counts), "coordinates"), 3 * np.cumsum(counts)[:-1])
    if lines.is_numeric():
        raise lines.error("there are more numbers than the blocks need; blanking (IBLANK) is not read")
    points, quads = join_grids(
        [block.reshape(3, *size[::-1]).squeeze().T for block, size in zip(blocks, sizes, strict=True)]
    )
    return Model(points, split_quads(quads), stated=Placement(up="+z"), source_points=points)


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    frame = replace(Upright.of(hull), waterline=0.0)
    patches = [frame.place(patch) for patch in wetted_patches(hull, options)]
    note = panel_note(len(join_grids(patches)[1]), hull)
    if hull.is_catamaran:
        # The format cannot say that it holds a half, and one hull alone would pass for a monohull.
        patches += [patch[::-1] * PORT for patch in patches]
        note += " As many cover the port hull."
    lines = [str(len(patches)), *(f"{patch.shape[0]} {patch.shape[1]} 1" for patch in patches)]
    for patch in patches:
        words = [f"{value:.9e}" for value in patch.T.ravel()]
        lines += [" ".join(words[start : start + _PER_LINE]) for start in range(0, len(words), _PER_LINE)]
    write_text(path, "\n".join(lines) + "\n")
    return [note]


PLOT3D = Format(
    "plot3d", "Plot3D", (".p3d", ".xyz", ".x"), _recognises, _read, _write, (*PANEL_OPTIONS, "single_grid")
)
