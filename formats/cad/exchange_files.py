"""IGES, STEP and BREP, through Open CASCADE."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...errors import errors_worded
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from .section_curves import loft_curves


def read(source: Source, options: ReadOptions) -> Model:
    from ...occ_io.reading import read_cad

    unpacked = [] if source.file == source.path else [source.file]
    with errors_worded(lambda mention: str(source.path) if mention in unpacked else None):
        model = read_cad(source.file, options.placement.exclude)
    return (
        loft_curves(source, model, options.placement) if model.curves and not len(model.triangles) else model
    )


def with_surfaces(hull: Hull, *, closed: bool) -> tuple[Hull, list[str]]:
    """The hull with CAD faces: its own, or fitted ones and a note of how far they stray."""
    if closed:
        from ...occ_io.solid import as_solid

        return as_solid(hull)
    if hull.cad is not None:
        return hull, []
    from ...occ_io.fitting import fit_surfaces

    fitted, deviation = fit_surfaces(hull)
    return fitted, [f"B-spline surfaces were fitted. {deviation.describe(hull.frame)}"]


def _write(name: str, hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    from ...occ_io.writing import write_cad

    hull, notes = with_surfaces(hull, closed=options.closed)
    write_cad(hull, path, name)
    return notes


def _is_iges(source: Source) -> bool:
    return re.match(r"\n*[^\n]{72}[SGC][ 0]{6}1", source.head_text) is not None


def _is_step(source: Source) -> bool:
    return re.match(r"\s*(/\*.*?\*/\s*)?ISO-10303-21", source.head_text, re.DOTALL) is not None


def _is_brep(source: Source) -> bool:
    return b"CASCADE Topology V" in source.head[:200]


def _format(
    name: str, title: str, extensions: tuple[str, ...], recognises: Callable[[Source], bool]
) -> Format:
    write = partial(_write, name)
    return Format(
        name, title, extensions, recognises, read, write, ("units", "closed"), needs_waterline=False
    )


IGES = _format("iges", "IGES", (".iges", ".igs"), _is_iges)
STEP = _format("step", "STEP", (".step", ".stp"), _is_step)
BREP = _format("brep", "Open CASCADE BREP", (".brep", ".brp"), _is_brep)
