"""MAPS panel files, after Nizam (2016), appendix B: lengths on L, from amidships on the waterline, x aft."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...files import write_text
from ...geometry.detection.model import Model, Placement
from ...geometry.hull import Hull
from ...messages import Message, Setting
from ..common import limits
from ..common.faces import join_grids, split_quads
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, are_whole, format_rows
from ..common.placement_title import PlacementTitle, stated_in
from ..common.source import Source
from .panelling import PANEL_OPTIONS, panel_note, wetted_patches, with_other_hull


def _recognises(source: Source) -> bool:
    lines = LineReader.of_head(source)
    lines.skip_title()
    counts, patch = lines.values(), lines.values(1)
    return len(counts) == 5 and len(patch) == 3 and patch[0] == 1 and are_whole(counts + patch)


def _take_counts(lines: LineReader) -> tuple[int, int, int]:
    lines.skip_title()
    declared = lines.take_values(3, "the numbers of points, panels and patches")
    return (
        lines.count(declared[0], "points", limits.POINTS),
        lines.count(declared[1], "panels", limits.FACES // 2),
        lines.count(declared[2], "patches", limits.PATCHES),
    )


def _read(source: Source, options: ReadOptions) -> Model:
    lines, (point_count, panel_count, patch_count) = LineReader.after_header(source, _take_counts)
    patches = lines.take_rows(patch_count, 3, "a patch's number and size")
    points = lines.take_rows(point_count, 4, "a point's number, x, y and z")
    lines.require_numbered(points[:, 0], "point")
    panels = lines.take_rows(panel_count, 5, "a panel's number and corners")
    lines.require_numbered(panels[:, 0], "panel")
    triangles = split_quads(lines.indices(panels[:, 1:], point_count))
    lines.require_end("panels")
    in_patches = (patches[:, 1] * patches[:, 2]).sum()
    if in_patches != panel_count:
        raise source.error(f"its patches have {in_patches:,.0f} panels in all, but it lists {panel_count:,}")

    model = Model(*with_other_hull(points[:, 1:], triangles), source_points=points[:, 1:])
    stated = Placement(waterline=0.0, bow="-x", up="+z")
    if point_count and np.ptp(points[:, 1]) > 2:
        warning = (
            "The lengths are not divided by L, as those of a MAPS file should be; they are read as they are."
        )
        return replace(model, stated=stated, warnings=(warning,))
    titled = (stated_in(source.head_text) or stated).lpp
    lpp = options.placement.lpp or titled
    warnings: tuple[str, ...] = ()
    if not lpp:
        warnings = (
            Message("MAPS lengths are divided by L, so the hull is read 1 m long.", "Give {option.lpp}."),
        )
    elif titled and abs(lpp / titled - 1) > 1e-4:
        warnings = (
            Message(
                "{lpp} scales the hull, which the file's title gives as {titled:g} m long.",
                lpp=Setting("lpp", lpp),
                titled=titled,
            ),
        )
    stated = Placement(waterline=0.0, lpp=lpp or 1.0, bow="-x", up="+z")
    return replace(model, unit=lpp or 1.0, stated=stated, warnings=warnings)


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    # The published file starts at the stern, on the waterline.
    patches = [
        patch[::-1, ::-1] / hull.lpp - [0.5, 0.0, 0.0] for patch in wetted_patches(hull, options)[::-1]
    ]
    points, quads = join_grids(patches)
    sizes = np.array([(k, patch.shape[1] - 1, patch.shape[0] - 1) for k, patch in enumerate(patches, 1)])
    write_text(
        path,
        f"! Characteristics of hull {PlacementTitle(hull.lpp, 0.0, '-x').title(hull.name, 54)}\n"
        f"{len(points):8d} {len(quads):7d} {len(patches):7d} {0:7d} {0:7d}\n"
        + format_rows(sizes, "%8d %7d %7d")
        + "! List of Points\n"
        + format_rows(np.c_[1 : len(points) + 1, points.round(8)], "%8d %12.8f %12.8f %12.8f")
        + "! List of Panels\n"
        + format_rows(np.c_[1 : len(quads) + 1, quads + 1], "%8d %7d %7d %7d %7d"),
    )
    return [
        panel_note(len(quads), hull),
        f"Lengths are divided by {hull.lpp:.6g} m, from amidships on the waterline.",
    ]


MAPS = Format("maps", "MAPS", (".maps",), _recognises, _read, _write, (*PANEL_OPTIONS, "single_grid"))
