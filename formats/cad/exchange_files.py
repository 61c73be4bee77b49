"""IGES, STEP and BREP, through Open CASCADE."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

from ...files import scratch_folder
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ...geometry.mesh.warm_up import load_kernels
from ..common.decoding import decode
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from .iges_repair import with_parameter_limits
from .section_curves import loft_curves

_NO_BREAK_SPACE = "\u00a0".encode()
_IGES_COLUMNS = 80


def read(source: Source, options: ReadOptions) -> Model:
    from ...occ_io.reading import MOST_BYTES, read_cad

    with _sound_file(source) if source.size <= MOST_BYTES else nullcontext(source.file) as file:
        model = read_cad(source.path, options.placement.exclude, file, meanwhile=load_kernels)
    return (
        loft_curves(source, model, options.placement) if model.curves and not len(model.triangles) else model
    )


@contextmanager
def _sound_file(source: Source) -> Iterator[Path]:
    """The file itself, or a mended copy of it."""
    data = source.data()
    mended = _plain_text(data, source)
    mended = with_parameter_limits(mended) if _is_iges(source) else mended
    if mended == data:
        del data, mended
        yield source.file
        return
    with scratch_folder() as folder:
        (folder / "mended").write_bytes(mended)
        del data, mended
        yield folder / "mended"


def _plain_text(data: bytes, source: Source) -> bytes:
    """Text as Open CASCADE reads it: narrow characters without a mark, plain spaces, and tidy ends of lines."""
    is_iges = _is_iges(source)
    if data.startswith(BOM_UTF8):
        data = data.removeprefix(BOM_UTF8)
    elif b"\0" in data[:8]:
        # IGES counts columns, so each character must stay one byte.
        data = decode(data).encode("latin-1" if is_iges else "utf-8", errors="replace")
    if re.search(rb"\r(?!\n)", data[:4096].rstrip(b"\r")):
        data = re.sub(rb"\r*\n|\r", b"\n", data)
    if not is_iges:
        data = data.replace(_NO_BREAK_SPACE, b" ")
        return re.sub(rb" +(?=\r?\n)", b"", data) if _is_brep(source) else data
    lines = data.splitlines()
    tidy = [_in_columns(line.rstrip()) for line in lines if line.strip()]
    return data if tidy == lines else b"\n".join(tidy) + b"\n"


def _in_columns(line: bytes) -> bytes:
    """An IGES line that an editor has filled to 80 characters, with one byte for each."""
    text = line.decode(errors="replace")
    return text.encode("latin-1", errors="replace") if len(text) == _IGES_COLUMNS < len(line) else line


def with_surfaces(hull: Hull, *, closed: bool) -> tuple[Hull, list[str]]:
    """The hull with CAD faces: its own, or fitted ones and a note of how far they stray."""
    if closed:
        from ...occ_io.solid import as_solid

        return as_solid(hull)
    if hull.cad is not None:
        return hull, []
    from ...occ_io.fitting import fit_note, fit_surfaces

    fitted, deviation = fit_surfaces(hull)
    return fitted, [fit_note(hull, deviation)]


def _write(name: str, hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    from ...occ_io.writing import write_cad

    hull, notes = with_surfaces(hull, closed=options.closed)
    return [*notes, *write_cad(hull, path, name, as_solid=options.closed)]


def _is_iges(source: Source) -> bool:
    return re.match(r"\n*[^\n]{72}[SGC][ 0]{6}1", source.head_text) is not None


def _is_step(source: Source) -> bool:
    return re.match(r"\s*(/\*.*?\*/\s*)?ISO-10303-21", source.head_text, re.DOTALL) is not None


def _is_brep(source: Source) -> bool:
    return "CASCADE Topology V" in decode(source.head[:400])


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
